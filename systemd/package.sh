#!/usr/bin/env bash
# Builds the daemon's archive and Debian package, and the trainer's archive. None of them needs .NET to run.
set -euo pipefail
umask 022

usage="Usage: $0 [--output DIR] [archive] [deb] [trainer]
With none named it builds all three. DIR is artifacts/dist by default."
root=$(dirname "$(dirname "$(realpath "$0")")")
output=$root/artifacts/dist
wanted=()
while [ $# -gt 0 ]; do
    case $1 in
        archive | deb | trainer) wanted+=("$1") ;;
        --output) [ -n "${2-}" ] || { echo "--output needs a folder." >&2; exit 2; }; output=$2; shift ;;
        -h | --help) echo "$usage"; exit ;;
        *) printf "Unknown argument '%s'.\n%s\n" "$1" "$usage" >&2; exit 2 ;;
    esac
    shift
done
[ ${#wanted[@]} -gt 0 ] || wanted=(archive deb trainer)

wants() { [[ " ${wanted[*]} " == *" $1 "* ]]; }

require() { command -v "$1" >/dev/null || { echo "$1 is missing: install $2." >&2; exit 1; }; }

# publish PROJECT NAME [MSBUILD OPTION...]
publish() {
    local tree=$work/$2
    dotnet publish "$root/src/$1" --configuration Release --self-contained --output "$tree" --verbosity quiet -p:DebugType=embedded "${@:3}"
    # Only LTTng tracing loads it.
    rm "$tree/libcoreclrtraceptprovider.so"
    cp -r "$root/README.md" "$root/docs" "$tree"
}

archive() {
    local file=$output/$1-$version-linux-x64.tar.gz
    chmod -R u=rwX,go=rX "$work/$1"
    tar --create --directory "$work" --owner 0 --group 0 --sort name --use-compress-program 'gzip -3' --file "$work/archive" "$1"
    mv "$work/archive" "$file"
    echo "$file"
}

require dotnet "the .NET 10 SDK"
! wants deb || require dpkg-shlibdeps "dpkg-dev, or name only 'archive' and 'trainer'"
mkdir -p -- "$output" "$root/artifacts"
output=$(realpath -- "$output")
work=$(mktemp -d "$root/artifacts/package.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$root"
version=$(dotnet msbuild src/StreamDetect.Cli -getProperty:Version)

if wants archive || wants deb; then
    publish StreamDetect.Cli streamdetect
    cp -r proto "$work/streamdetect"
    cp -r systemd/monitoring "$work/streamdetect"
    install -D --mode 644 --target-directory "$work/streamdetect/systemd" systemd/{streamdetect.service,streamdetect.sysusers,appsettings.json}
    ! wants archive || archive streamdetect
    ! wants deb || systemd/debian/build.sh "$work/streamdetect" "$version" "$output"
fi

if wants trainer; then
    publish StreamDetect.Training streamdetect-train -p:WithoutCudaProvider=true
    archive streamdetect-train
fi
