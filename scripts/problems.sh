# What the scripts that build models share: their folders, and the public formulas with their families.
#
# They need the public benchmarks in ../shared (or SHARED), a release build, `jq`, and `cnfgen` from PyPI.
# TAILCUT names the binary, and JOBS says how many runs there are at a time.

root=$(cd "$(dirname "$0")/.." && pwd)
shared=$(realpath "${SHARED:-$root/../shared}")
tailcut=$(realpath "${TAILCUT:-$root/target/release/tailcut}")

# The easy suite names no families. These are model-labelled, and match the hard suite's.
easy_family() {
    case $1 in
    AProVE*) echo aprove11 ;;
    [0-9]*) echo fermat ;;
    assoc*) echo cbmc-assoc ;;
    f600* | uf* | uuf* | unif* | okgen* | r3unsat*) echo random ;;
    g250* | color*) echo graph-coloring ;;
    hole*) echo pigeonhole ;;
    manol*) echo manol-pipe ;;
    *miter*) echo goldb-miter ;;
    genurq* | Urquhart* | marg* | icos*) echo tseitin ;;
    qwh*) echo squares-gomes ;;
    *) echo "${1%%[-_.0-9]*}" ;;
    esac
}

# Prints FAMILY ANSWER FILE for each public formula.
public_formulas() {
    local file answer family
    tail -n +2 "$shared/data/cnf/answers.tsv" | while read -r file answer _; do
        echo "$(easy_family "$file") $answer $shared/data/cnf/$file"
    done
    tail -n +2 "$shared/data/cnf-hard/answers.tsv" | while read -r file answer family _; do
        echo "$family $answer $shared/data/cnf-hard/$file"
    done
}

# Prints FILE BOUND for each circuit that has a published bound.
bounded_circuits() {
    awk '$2 == "bmc" { print $1, $3 }' "$shared/data/circuits/answers.tsv"
}

# unroll FILE STEPS: prints the formula of a circuit.
unroll() {
    [[ -e unroll ]] || c++ -std=c++20 -o unroll "$shared/tools/incremental/workloads.cpp" \
        "${tailcut%/*}/libtailcut_ipasir.a" -lm -lpthread
    ./unroll unroll "$shared/data/circuits/$1" "$2"
}
