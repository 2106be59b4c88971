#!/usr/bin/env bash
# build.sh TREE VERSION OUTPUT: makes the Debian package from the tree that package.sh lays out for the archive.
set -euo pipefail
umask 022

here=$(dirname "$(realpath "$0")")
tree=$(realpath "$1")
version=${2//-/\~} # A pre-release must sort before its release.
file=$(realpath "$3")/streamdetect_${version}_amd64.deb
maintainer=$(sed -n 's/^Maintainer: //p' "$here/control")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/debian" "$work/debian/streamdetect"
cd "$work/debian/streamdetect"
program=usr/lib/streamdetect
doc=usr/share/doc/streamdetect

lay_out() {
    mkdir -p DEBIAN etc/streamdetect usr/bin usr/lib/{systemd/system,sysusers.d} usr/share/{streamdetect,man/man1,lintian/overrides} $doc
    cp -rL "$tree" $program
    ln -s ../lib/streamdetect/streamdetect usr/bin/streamdetect
    sed "s#/opt/streamdetect/#/$program/#" $program/systemd/streamdetect.service >usr/lib/systemd/system/streamdetect.service
    mv $program/systemd/streamdetect.sysusers usr/lib/sysusers.d/streamdetect.conf
    mv $program/systemd/appsettings.json etc/streamdetect
    mv $program/{proto,monitoring} usr/share/streamdetect
    mv $program/{README.md,docs} $doc
    gzip -9n <"$here/streamdetect.1" >usr/share/man/man1/streamdetect.1.gz
    cp "$here/lintian-overrides" usr/share/lintian/overrides/streamdetect
    printf 'streamdetect (%s) unstable; urgency=medium\n\n  * Version %s.\n\n -- %s  %s\n' \
        "$version" "$version" "$maintainer" "$(date -uR -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")" | gzip -9n >$doc/changelog.gz
    {
        cat $program/NOTICE.txt
        printf '\nOn Debian, Apache-2.0 is in /usr/share/common-licenses/Apache-2.0. LICENSE follows.\n\n'
        cat $program/LICENSE
        echo
        sed '/\f/,$d' $program/THIRD-PARTY-NOTICES.txt
    } >$doc/copyright
    mv $program/THIRD-PARTY-NOTICES.txt $doc
    rm -r $program/{systemd,LICENSE,NOTICE.txt}
    find $program -name libe_sqlite3.so -exec strip --strip-unneeded {} +
    find . -type f -exec chmod 644 {} + -o -type d -exec chmod 755 {} +
    find $program \( -name streamdetect -o -name createdump \) -exec chmod 755 {} +
}

# The NVIDIA providers load only where their libraries are, so those are no dependencies. The debugger's library adds none.
linked_packages() {
    cp "$here/control" ../control
    sed -i '1i Source: streamdetect\n' ../control
    (cd "$work" && find debian/streamdetect/$program -type f \( -name streamdetect -o -name '*.so' \) ! -name '*_cuda.so' ! -name '*_tensorrt.so' ! -name libmscordbi.so \
        -exec dpkg-shlibdeps -O --warnings=0 -ldebian/streamdetect/$program {} +) | sed 's/^shlibs:Depends=//'
}

lay_out
linked=$(linked_packages)
sed "s/@VERSION@/$version/; s/@LINKED@/$linked/; s/@SIZE@/$(du -sk --apparent-size . | cut -f1)/" "$here/control" >DEBIAN/control
install --mode 755 "$here"/{postinst,prerm,postrm} DEBIAN
echo /etc/streamdetect/appsettings.json >DEBIAN/conffiles
find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums
dpkg-deb --root-owner-group -Zgzip -z3 --build . "$work/package.deb" >/dev/null
mv "$work/package.deb" "$file"
echo "$file"
