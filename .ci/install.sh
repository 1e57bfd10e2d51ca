# What .ci/run needs on the machine. Whatever is there already is left as it is.

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
answers() { (: <"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }

install_system_packages() {
    local wanted=() apt=(as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    command -v chromium-headless-shell >/dev/null || wanted+=(chromium-headless-shell)
    # The tests of faults start and kill servers of their own, so they need the programs too.
    compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || wanted+=(postgresql)
    command -v redis-server >/dev/null || wanted+=(redis-server)
    [ -x /usr/sbin/nginx ] || wanted+=(nginx-light)
    command -v node >/dev/null || wanted+=(nodejs)
    command -v npm >/dev/null || wanted+=(npm)
    hash curl git jq 2>/dev/null || wanted+=(curl git jq)
    if ((${#wanted[@]})); then
        "${apt[@]}" update
        "${apt[@]}" install -y --no-install-recommends "${wanted[@]}" fonts-dejavu-core >/dev/null
    fi
}

# The pins and the stamp of ./run, but by uv, which takes seconds where pip takes minutes.
# If uv fails there is no stamp, and ./run installs as it does for a user.
install_python_packages() {
    [ ! -e .venv ] || return 0
    local uv=$1/uv python=/usr/bin/python3 index name
    # The system's Python is the one that a clinic deploys, and an optimised build.
    /usr/bin/python3 -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
        python=python3
    "$python" -m venv .venv
    index=${PIP_INDEX_URL:-$(.venv/bin/pip config get global.index-url 2>/dev/null || true)}
    .venv/bin/pip install --quiet --disable-pip-version-check --target "$uv" uv==0.13.15 &&
        UV_NATIVE_TLS=1 "$uv/bin/uv" pip install --quiet --python .venv/bin/python \
            ${index:+--default-index "$index"} -r requirements.txt -r requirements-test.txt ||
        return 0
    for name in requirements.txt requirements-test.txt; do
        echo "$name $(sha256sum <"$name" | cut -d' ' -f1)"
    done >.venv/installed.txt
}

start_services() {
    answers 5432 || as_root service postgresql start
    answers 6379 || as_root service redis-server start
    for _ in {1..60}; do
        answers 5432 && answers 6379 && return
        sleep 0.5
    done
    echo "PostgreSQL or Redis does not answer on 127.0.0.1." >&2
    return 1
}

# Debian's own set-up asks for a password on loopback, so there the tests get a role.
postgresql_url() {
    local url=postgres://postgres@127.0.0.1:5432/postgres password
    if ! python -c 'import sys, psycopg; psycopg.connect(sys.argv[1])' "$url" 2>/dev/null; then
        password=$(python -c 'import secrets; print(secrets.token_hex())')
        as_root su - postgres -c 'psql --quiet' >&2 <<SQL
DO \$\$ BEGIN CREATE ROLE phasecardio_ci; EXCEPTION WHEN duplicate_object THEN END \$\$;
ALTER ROLE phasecardio_ci LOGIN CREATEDB PASSWORD '$password';
SQL
        url=postgres://phasecardio_ci:$password@127.0.0.1:5432/postgres
    fi
    echo "$url"
}
