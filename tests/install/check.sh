#!/usr/bin/env bash
# Builds every package from a clone of HEAD, then installs and uses each as its user would. Run it as root, with Debian's lintian, python3-onnx and unzip.
# The machine stays as it is: installed.sh runs on an overlay of its root, in namespaces of its own.
# check.sh DATA [DIST]: DATA holds labelled EDF recordings of two or more patients with seizures. With DIST, it checks those files and builds nothing.
set -euo pipefail

here=$(dirname "$(realpath "$0")")
data=$(realpath -e "${1:?Name a folder of labelled recordings.}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"

step() { echo "== $*"; }

# alone COMMAND...: with no network but loopback.
alone() { unshare --net sh -c 'ip link set lo up && exec "$@"' sh "$@"; }

build() {
    step "Build from a clone, in locked mode"
    git clone --quiet "file://$(git -C "$here" rev-parse --show-toplevel)" "$work/a clone"
    (cd / && CI=true "$work/a clone/systemd/package.sh" --output "$work/dist")
    (cd "$work/a clone" && CI=true dotnet pack --verbosity quiet --output "$work/dist" && ! git status --porcelain | grep .)
    rm -rf "$work/a clone"
}

# consumer PACKAGE: a project whose program is the example in the package's readme.
consumer() {
    mkdir "$work/$1"
    unzip -p "$work/dist/$1".*.nupkg README.md | sed -n '/^```csharp/,/^```$/{/^```/!p}' >"$work/$1/Program.cs"
    unzip -l "$work/dist/$1".*.nupkg LICENSE "lib/net10.0/$1.xml" | grep '2 files' >/dev/null
    cat >"$work/$1/consumer.csproj" <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <RestoreAdditionalProjectSources>../dist</RestoreAdditionalProjectSources>
    <RestorePackagesPath>../packages</RestorePackagesPath>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="$1" Version="$version" /></ItemGroup>
</Project>
XML
    # A library that is tied to x86-64 would draw a warning.
    dotnet build "$work/$1" --verbosity quiet -warnaserror -p:PlatformTarget=arm64 --output "$work/$1-arm"
    dotnet build "$work/$1" --verbosity quiet --no-incremental --output "$work/$1-out"
}

if [ $# -gt 1 ]; then cp -r "$2" "$work/dist"; else build; fi
cd "$work"
version=$(dpkg-deb --field dist/*.deb Version)
ls -lh dist

step "lintian"
lintian --allow-root --fail-on error dist/*.deb

step "The tool"
[ "$(cd dist && LC_ALL=C ls -- *.nupkg | xargs)" = "StreamDetect.Client.$version.nupkg StreamDetect.Lsl.$version.nupkg streamdetect.$version.nupkg" ]
[ "$(stat -c %s "dist/streamdetect.$version.nupkg")" -lt 250000000 ]
dotnet tool install streamdetect --tool-path tool --source dist
alone tool/streamdetect demo --speed 10 --duration 20 | grep 'seizure alarm raised'

step "The libraries"
consumer StreamDetect.Lsl
consumer StreamDetect.Client
printf '[multicast]\nResolveScope = machine\n' >lsl_api.cfg
alone StreamDetect.Lsl-out/consumer | grep '1 sample: 12, -34'
alone bash -c 'StreamDetect__Beds__0=absent timeout 20 tool/streamdetect serve --data state 2>/dev/null &
    sleep 10; timeout 8 StreamDetect.Client-out/consumer; wait' | grep 'StreamLost on absent'

step "The archives and the Debian package, without .NET"
cp -rL "$data" data
chmod -R a+rX data
cp "$here/installed.sh" .
/usr/bin/python3 "$here/hanging_model.py" "$here/../../models/seizure.onnx" hanging.onnx
mkdir layers root
alone unshare --mount --pid --ipc --uts --fork bash -ec '
    mount -t tmpfs none layers && mkdir layers/{upper,work}
    mount -t overlay -o lowerdir=/,upperdir=layers/upper,workdir=layers/work none root
    for hidden in /run /tmp /mnt "$@"; do mount -t tmpfs none "root$hidden"; done
    mount -t proc none root/proc && mount --rbind /dev root/dev && mount --bind . root/mnt
    exec env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/tmp chroot root /mnt/installed.sh' \
    bash "$(dirname "$(realpath "$(command -v dotnet)")")" "$(realpath "$here/../..")"
step "All passed"
