#!/usr/bin/env bash
# Other programs judge our output: LaTeX, Graphviz and librsvg read the trees, and Storm solves
# the Markov chains. The benchmark script and the fuzz target are linted.
set -euo pipefail
source .ci/install.sh

crate=host/protocol
out=target/checks/protocol
rm -rf "$out"
mkdir -p "$out"

need_packages texlive-pictures graphviz librsvg2-bin poppler-utils
need_croupier

draw() {
    local name=$1
    shift
    for format in svg dot tikz; do
        "$CROUPIER" tree "$@" --format "$format" >"$out/$name.$format" 2>/dev/null
    done
    rsvg-convert --format pdf --output "$out/$name.svg.pdf" "$out/$name.svg"
    dot -Tsvg -o "$out/$name.dot.svg" "$out/$name.dot"
    if ! pdflatex -interaction=nonstopmode -halt-on-error -output-directory "$out" "$out/$name.tikz" >/dev/null; then
        tail -n 30 "$out/$name.log"
        return 1
    fi
    # A figure that misses its page spills on to a second.
    pdfinfo "$out/$name.pdf" | grep -E '^Pages: +1$' >/dev/null
    echo "drawn: $name"
}

for file in "$crate"/protocols/*.cards "$crate"/tests/data/*.cards; do
    draw "$(basename "$file" .cards)" "$file"
done
draw three-players five-card --players 3

# The awkward title comes out of each program as the text that went in.
pdftotext "$out/awkward-title.pdf" - | grep -F '\input{x} 100%' >/dev/null
pdftotext "$out/awkward-title.svg.pdf" - | grep -F '</title><script>&amp;' >/dev/null
grep -qF '\N \input{x}' "$out/awkward-title.dot.svg"

need_python protocol "$crate/benches/requirements.txt"
lint_python "$crate/benches" --ignore-missing-imports
echo "The tests' slower build saves minutes here, so these times are not the benchmark's."
python "$crate/benches/storm.py" --workspace --profile dev

cargo fmt --manifest-path "$crate/fuzz/Cargo.toml" --check
cargo clippy --manifest-path "$crate/fuzz/Cargo.toml" --locked --quiet --no-default-features \
    --target-dir target/fuzz -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --quiet --no-deps -p croupier-protocol
