#!/usr/bin/env bash
# Builds a release in target/dist: the Debian packages, the Pico's UF2, and their checksums.
#
#   host/setup/release.sh [ARCHITECTURE...]     arm64 and amd64, if none is named
#
# CROUPIER_PROFILE=dev packages unoptimised builds. CROUPIER_NATIVE=FILE packages that program for
# this computer's own architecture, in place of building one.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/install.sh
source .ci/cross.sh
umask 022

declare -A processors=([arm64]=aarch64 [amd64]=x86_64)
[ $# -gt 0 ] || set -- arm64 amd64
for architecture in "$@"; do
    if [ -z "${processors[$architecture]:-}" ]; then
        echo "error: there is no package for $architecture; name arm64, amd64 or neither" >&2
        exit 2
    fi
done
profile=${CROUPIER_PROFILE:-release}
built=${profile/#dev/debug}/croupier
native=${CROUPIER_NATIVE:-target/$built}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# The same commit gives the same dates in the archive.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH

# build_binary ARCHITECTURE FILE
build_binary() {
    if [ "$1" = "$(dpkg --print-architecture)" ]; then
        strip -o "$2" "$native"
        return
    fi
    local tools=${processors[$1]}-linux-gnu target=${processors[$1]}-unknown-linux-gnu
    need_packages "gcc-${tools/_/-}" "libc6-dev-$1-cross"
    export "CARGO_TARGET_$(tr 'a-z-' 'A-Z_' <<<"$target")_LINKER=$tools-gcc"
    cross_cargo "$target" build --quiet --locked --profile "$profile" --target-dir target/cross
    "$tools-strip" -o "$2" "target/cross/$target/$built"
}

# lay_out TREE: all that is the same for every architecture.
lay_out() {
    local share=$1/usr/share manual=$1/usr/share/doc/croupier
    cp -r host/setup/package "$1"
    mkdir -p "$1/usr/bin" "$manual/examples" \
        "$share"/{croupier,man/man1,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
    "$native" man | gzip -9n >"$share/man/man1/croupier.1.gz"
    "$native" completions bash >"$share/bash-completion/completions/croupier"
    "$native" completions zsh >"$share/zsh/vendor-completions/_croupier"
    "$native" completions fish >"$share/fish/vendor_completions.d/croupier.fish"
    "$native" serve --example-settings >"$manual/examples/exhibit.toml"
    cp hardware/machines/*.toml "$manual/examples"
    cp -r docs/. "$manual"
    cp target/croupier-pico.uf2 "$share/croupier"
    {
        cat LICENSE
        printf '\nThe program is built with these crates, whose source is on crates.io:\n\n'
        cargo tree --locked --edges normal --prefix none --format '{p}: {l}' |
            grep -v '^croupier' | sed 's/ (\*)$//; s/ (proc-macro)//' | sort -u
    } >"$manual/copyright"
}

# pack ARCHITECTURE
pack() {
    local tree=$scratch/$1 libc size
    cp -r "$scratch/common" "$tree"
    build_binary "$1" "$tree/usr/bin/croupier"
    libc=$(readelf --version-info "$tree/usr/bin/croupier" | grep -oP 'GLIBC_\K[0-9.]+' | sort -V | tail -1)
    size=$(du -sk --apparent-size "$tree" | cut -f1)
    sed -i "s/@VERSION@/$version/; s/@ARCHITECTURE@/$1/; s/@LIBC@/$libc/; s/@SIZE@/$size/" "$tree/DEBIAN/control"
    (cd "$tree" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
    chmod -R u=rwX,go=rX "$tree"
    dpkg-deb --root-owner-group -Zxz -z1 --build "$tree" "$scratch/dist/croupier_${version}_$1.deb" >/dev/null
}

need_packages binutils
[ -n "${CROUPIER_NATIVE:-}" ] || cargo build --quiet --locked --profile "$profile" --target-dir target
firmware/pico/build.sh
version=$("$native" --version | cut -d' ' -f2 | tr - '~')

mkdir "$scratch/dist"
lay_out "$scratch/common"
for architecture in "$@"; do
    pack "$architecture"
done
cp target/croupier-pico.uf2 "$scratch/dist/croupier-pico_$version.uf2"
(cd "$scratch/dist" && sha256sum croupier* >SHA256SUMS)

rm -rf target/dist
mv "$scratch/dist" target/dist
ls -1sh target/dist/*
