#!/bin/sh
# Install the last commit outside the checkout, from a wheel, the sdist and a git URL, and run each install.
# Usage: scripts/check-install.sh PYTHON...   (for example: python3.11 python3.13)
set -eu
repository=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$repository" source
unset PYTHONPATH
export PIP_DISABLE_PIP_VERSION_CHECK=1
if command -v ccache >/dev/null; then
    export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR="$work" CCACHE_NOHASHDIR=1 TMPDIR="$work"
fi

printf 'u,v,weight,color\nAda,Ben,7,early\nCy,Dov,6,early\nCy,Eve,2,late\n' >edges.csv
printf 'u,v,now,wet,dry\nAda,Ben,6,2,2\nBen,Cy,1,5,0\nAda,Cy,1,0,5\n' >stages.csv

expect() { # the text that the output must hold, then the command
    text=$1
    shift
    "$@" >output 2>&1 || true
    grep -qF -- "$text" output || { echo "FAILED: $*"; cat output; exit 1; }
}

try() { # how it is installed, then what pip is given
    env/bin/pip uninstall --quiet --yes pairwright 2>/dev/null
    env/bin/pip install --quiet --no-cache-dir "$2"
    expect "pairwright " env/bin/pairwright --version
    expect '"value": 9,' env/bin/pairwright match edges.csv --quota 1 --json
    expect '"value": 6,' env/bin/pairwright plan matching stages.csv --json
    expect '"value": 11,' env/bin/pairwright plan tree stages.csv --json
    expect True env/bin/python -c "from importlib.resources import files; print((files('pairwright') / 'py.typed').is_file())"
    echo "ok: $(env/bin/python --version), from $1"
}

for python in "${@:-python3}"; do
    rm -rf env dist report.html
    "$python" -m venv env
    env/bin/pip install --quiet build
    env/bin/python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
    try "the sdist" dist/*.tar.gz
    try "a git URL" "git+file://$work/source"
    try "the wheel" dist/*.whl
    expect 'pip install "matplotlib' env/bin/pairwright match edges.csv -o report.html
    env/bin/pip install --quiet "$(echo dist/*.whl)[all]"
    expect "Wrote report.html" env/bin/pairwright match edges.csv -o report.html
    expect "{(0, 1)}" env/bin/python -c "import networkx as nx; print(nx.max_weight_matching(nx.path_graph(2), backend='pairwright'))"
    echo "ok: $(env/bin/python --version), the extras"
done
