#!/usr/bin/env bash
# Builds a release. Its arm64 program runs under qemu, and this computer's own package is
# installed, upgraded and removed in clean Debian roots.
set -euo pipefail
source .ci/install.sh

need_packages qemu-user mmdebstrap iproute2
# Unoptimised, to build quickly. The flag also reaches the crates that have a profile of their own.
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUSTFLAGS=-Copt-level=0 CARGO_INCREMENTAL=0
need_croupier
CROUPIER_NATIVE=$CROUPIER host/setup/release.sh
(cd target/dist && sha256sum --check SHA256SUMS && [ "$(wc -l <SHA256SUMS)" -eq 3 ])

work=target/pi
rm -rf "$work/arm64" "$work/given"
mkdir -p "$work/given"
dpkg-deb --extract target/dist/croupier_*_arm64.deb "$work/arm64"
on_pi() {
    qemu-aarch64 -L /usr/aarch64-linux-gnu "$work/arm64/usr/bin/croupier" "$@"
}

for a in 0 1; do
    for b in 0 1; do
        on_pi run five-card --inputs "$a,$b" --json | grep -F "\"output\":[$((a & b))]"
    done
done
on_pi run five-card-trick --inputs 1,1 --reader camera --json | grep -F '"output":[1]'

# With no such bus nothing can move, even if this check does run on a machine's own Pi.
sed 's/^i2c_bus = .*/i2c_bus = 255/' hardware/machines/pi.toml >"$work/machine.toml"
status=0
refusal=$(on_pi doctor --machine "$work/machine.toml" 2>&1) || status=$?
echo "$refusal"
[ "$status" -eq 1 ]
grep -q '^error: .*not a Raspberry Pi' <<<"$refusal"
grep -q '^help: ' <<<"$refusal"

# What the checks in the roots are given.
cp target/dist/croupier_*_"$(dpkg --print-architecture)".deb "$work/given/croupier.deb"
cp -r .ci/checks/pi/*.sh host/setup/hand-installed "$work/given"
rustfmt --edition 2024 --check .ci/checks/pi/gpio_chips.rs
clippy-driver --edition 2024 --crate-type cdylib -D warnings --out-dir "$work/given" .ci/checks/pi/gpio_chips.rs

as_root=()
[ "$(id -u)" -eq 0 ] || as_root=(sudo)
"${as_root[@]}" bash .ci/checks/pi/roots.sh "$work" lifetime upgrade restarts system pins
