#!/usr/bin/env bash
# Installs, upgrades and uninstalls the station. It can be cut off anywhere and run again:
# a release is built beside the one in use, and takes over by one rename once it has been tried.
set -euo pipefail
umask 022
export LC_ALL=C.UTF-8 PATH="$PATH:/usr/sbin:/sbin"

usage() {
    cat <<'END'
usage: install.sh [install | upgrade] [options]    install, upgrade or repair the station
       install.sh uninstall [--root DIR]           remove it, and keep its data

  --ssh-key FILE   let these public keys log in, straight into the station
  --no-console     leave the first console to the ordinary login
  --console        give it to the station (the default at first; an upgrade keeps the choice)
  --bundle DIR     an unpacked bundle; else the one that holds this script
  --python PATH    the interpreter (/usr/bin/python3)
  --root DIR       write everything under DIR, and leave the running system alone
END
}

say() { printf '%s\n' "$*"; }
fail() {
    printf 'install.sh: %s\n' "$*" >&2
    exit 1
}

here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
action=install root="" bundle="" python="" console="" key_file=""
scratch="" unfinished="" restart=""

parse() {
    while [ $# -gt 0 ]; do
        case $1 in
            install | upgrade) action=install ;;
            uninstall) action=uninstall ;;
            --console) console=yes ;;
            --no-console) console=no ;;
            --root | --bundle | --python | --ssh-key)
                [ -n "${2:-}" ] || fail "$1 needs a value. See --help."
                case $1 in
                    --root) root=$(realpath -m -- "$2") ;;
                    --bundle) bundle=$(realpath -m -- "$2") ;;
                    --python) python=$2 ;;
                    --ssh-key) key_file=$2 ;;
                esac
                shift
                ;;
            -h | --help) usage && exit ;;
            *) fail "Unknown argument: $1. See --help." ;;
        esac
        shift
    done
    root=${root%/}
    opt=$root/opt/inkmatch
    home=$root/var/lib/inkmatch
    settings=$root/etc/inkmatch
    command=$root/usr/local/bin/inkmatch
    account=$root/etc/sysusers.d/inkmatch.conf
    rules=$root/etc/udev/rules.d/75-inkmatch.rules
    login=$root/etc/ssh/sshd_config.d/inkmatch.conf
    unit=$root/etc/systemd/system/inkmatch.service
    enabled=$root/etc/systemd/system/multi-user.target.wants/inkmatch.service
    [ -n "$root" ] || [ "$EUID" -eq 0 ] || fail "This needs root. Run it with sudo, or try it out with --root DIR."
}

# False under --root, and in a chroot.
is_live() { [ -z "$root" ] && [ -d /run/systemd/system ] && ! systemd-detect-virt --quiet --chroot; }

lock() {
    mkdir -p "$opt" || fail "Cannot write to $opt. If the system is read-only, make it writable first."
    exec 9<"$opt"
    flock --nonblock 9 || fail "Another installer is running. Wait for it to end."
}

# Replaces a file whole or not at all. Services ignore the temporary name.
put() {
    local source=$1 target=$2
    cmp -s "$source" "$target" && return
    install -D -m 644 "$source" "$target.new~"
    sync "$target.new~"
    mv -T "$target.new~" "$target"
}

link() {
    local target=$1 name=$2
    [ "$(readlink "$name" || true)" = "$target" ] && return
    mkdir -p "${name%/*}"
    ln -sfT "$target" "$name.new~"
    mv -T "$name.new~" "$name"
}

choose_python() {
    [ -n "$python" ] || [ ! -x /usr/bin/python3 ] || python=/usr/bin/python3
    # The versioned file, so that a system upgrade cannot slip another Python under these packages.
    python=$("${python:-python3}" -I -c '
import os, sys, venv
assert sys.version_info >= (3, 11)
print(os.path.realpath(sys.executable))' 2>/dev/null) ||
        fail "This needs Python 3.11 or later, as in Raspberry Pi OS Bookworm. Name one with --python."
    # 32-bit Raspberry Pi OS often runs a 64-bit kernel, so uname alone does not tell.
    platform=$("$python" -I -c '
import os, sys
print(os.uname().machine if sys.maxsize > 2**32 else "32-bit", "%d.%d" % sys.version_info[:2])')
}

choose_bundle() {
    if [ -z "$bundle" ] && [ -f "$here/bundle.py" ]; then
        say "No bundle given: fetching the packages for this machine."
        "$python" "$here/bundle.py" --arch native --python "${platform#* }" --folder "$scratch/bundle" >/dev/null
        bundle=$scratch/bundle
    fi
    bundle=${bundle:-$here}
    [ -f "$bundle/SHA256SUMS" ] || fail "$bundle is no bundle. Unpack one that 'make bundle' made, and run its install.sh."
    (cd "$bundle" && sha256sum --check --quiet --strict SHA256SUMS >&2) ||
        fail "The bundle is damaged. Copy it again."
    grep -qxF "$platform" "$bundle/PLATFORMS" && return
    [ "${platform% *}" != 32-bit ] ||
        fail "This system is 32-bit, and numpy publishes no wheels for that. Use the 64-bit Raspberry Pi OS."
    fail "The bundle is for $(paste -sd, "$bundle/PLATFORMS" | sed 's/,/ or /g'), and this machine has $platform." \
        "Make one with: make bundle ARCH=${platform% *} PYTHONS=${platform#* }"
}

read_keys() {
    local line
    [ -n "$key_file" ] || return 0
    [ -f "$key_file" ] || fail "There is no file $key_file. Name a public key, such as id_ed25519.pub."
    ! grep -q 'PRIVATE KEY' "$key_file" || fail "$key_file is a private key. Name its .pub file."
    { tr -d '\r' <"$key_file" | grep -v '^[[:space:]]*\(#\|$\)' || true; } >"$scratch/keys"
    [ -s "$scratch/keys" ] || fail "$key_file is empty. Name a public key, such as id_ed25519.pub."
    while IFS= read -r line; do
        ssh-keygen -l -f - <<<"$line" &>/dev/null ||
            fail "$key_file holds a line that is no public key, or ssh-keygen is not installed."
    done <"$scratch/keys"
}

add_account() {
    local entry
    entry=$(grep -s '^inkmatch:' "$root/etc/passwd" || true)
    [ -z "$entry" ] || [[ $entry == *:/var/lib/inkmatch:/opt/inkmatch/current/session ]] ||
        fail "The user name inkmatch is taken, and the station needs it. Rename that user."
    put "$bundle/system/sysusers.conf" "$account"
    systemd-sysusers --root="${root:-/}" - <"$account" 2>"$scratch/log" ||
        fail "Cannot add the user inkmatch: $(tail -n 1 "$scratch/log")"
    # They are made without any permission, which only root can read past.
    [ "$EUID" -eq 0 ] || chmod u+rw "$root"/etc/shadow* "$root"/etc/gshadow*
    # Under --root that user is unknown to this machine, and the files stay the caller's.
    mkdir -p "$home"
    chmod 750 "$home"
    [ -n "$root" ] || chown -hR inkmatch:inkmatch "$home"
}

is_sound() {
    (cd "$1" && [ -x bin/python ] && cmp -s IDENTITY "$scratch/IDENTITY" && sha256sum --check --status FILES) 2>/dev/null
}

# Keeps the release in use and the one named: an open login may still be running from either.
prune() {
    local release in_use
    in_use=$(readlink "$opt/current" || true)
    for release in "$opt"/releases/*; do
        case releases/${release##*/} in
            "$in_use" | "${1:-}") ;;
            *) rm -rf -- "$release" ;;
        esac
    done
}

# With its bundle, a release can be repaired or gone back to when the stick is long gone.
keep_bundle() {
    local file
    while read -r _ file; do
        install -D -m 644 "$bundle/$file" "$1/$file"
    done <"$bundle/SHA256SUMS"
    install -m 644 "$bundle/SHA256SUMS" "$1"
    chmod 755 "$1/install.sh"
}

build_release() {
    local pip=("$bundle"/wheels/pip-*.whl) wheel=("$bundle"/wheels/inkmatch-*.whl) as_station=()
    mkdir -p "$opt/releases"
    unfinished=$(mktemp -d "$opt/releases/$(cat "$bundle/VERSION")-XXXXXX")
    chmod 755 "$unfinished"
    # Debian packs ensurepip apart from Python, so pip runs from its wheel. It byte-compiles what it
    # installs, which the station cannot do for itself in a folder that is not its own.
    "$python" -I -m venv --without-pip "$unfinished"
    env -i PATH="$PATH" LC_ALL="$LC_ALL" TMPDIR="$scratch" PIP_CONFIG_FILE=/dev/null \
        "$unfinished/bin/python" -I "${pip[0]}/pip" install --quiet --compile --no-index --no-cache-dir \
        --disable-pip-version-check --root-user-action=ignore --find-links "$bundle/wheels" "${wheel[0]}" ||
        fail "The packages could not be installed, and the station is as it was. Check that the disk has room."
    install -m 755 "$bundle"/system/{launch,session,confine,mount-stick} "$unfinished"
    keep_bundle "$unfinished/bundle"
    ln -s bundle/install.sh "$unfinished/install.sh"
    [ -n "$root" ] || as_station=(setpriv --reuid inkmatch --regid inkmatch --init-groups)
    "${as_station[@]}" env -C / "$unfinished/launch" doctor --only program >"$scratch/log" 2>&1 ||
        fail "The new release does not run, and the station is as it was:"$'\n'"$(cat "$scratch/log")"
    cp "$scratch/IDENTITY" "$unfinished"
    (cd "$unfinished" && find . -type f -print0 | xargs -0 sha256sum) >"$scratch/FILES"
    cp "$scratch/FILES" "$unfinished"
    sync --file-system "$unfinished"
}

install_release() {
    local before name
    { sha256sum <"$bundle/SHA256SUMS" && say "$python $platform"; } >"$scratch/IDENTITY"
    if is_sound "$opt/current"; then
        say "inkmatch $(cat "$bundle/VERSION") is already installed, and intact."
        return
    fi
    say "Installing inkmatch $(cat "$bundle/VERSION") ..."
    before=$(readlink "$opt/current" || true)
    prune "$(readlink "$opt/previous" || true)"
    build_release
    name=releases/${unfinished##*/} unfinished=""
    [ -z "$before" ] || link "$before" "$opt/previous"
    link "$name" "$opt/current"
    sync "$opt"
    bundle=$opt/$name/bundle
    prune "$before"
    restart=yes
}

install_system_files() {
    mkdir -p "${command%/*}"
    link "$(realpath --relative-to="${command%/*}" "$opt")/current/launch" "$command"
    put "$bundle/system/inkmatch.rules" "$rules"
    put "$bundle/system/sshd.conf" "$login"
    [ -e "$settings/station.conf" ] || put "$bundle/system/station.conf" "$settings/station.conf"
    if [ -n "$key_file" ]; then
        [ -e "$settings/authorized_keys" ] || put /dev/null "$settings/authorized_keys"
        awk 'NF && !seen[$0]++' "$settings/authorized_keys" "$scratch/keys" >"$scratch/all_keys"
        put "$scratch/all_keys" "$settings/authorized_keys"
    fi
    # The link before the unit: a unit without its link means that the console was declined.
    [ -n "$console" ] || [ -e "$unit" ] || console=yes
    case $console in
        yes) link /etc/systemd/system/inkmatch.service "$enabled" ;;
        no) rm -f "$enabled" ;;
    esac
    put "$bundle/system/inkmatch.service" "$unit"
}

reload_services() {
    systemctl daemon-reload
    { udevadm control --reload && udevadm trigger --subsystem-match=tty --subsystem-match=usb; } 2>/dev/null ||
        say "udev is not answering. Restart the machine before you plug the instrument in."
    # A reload with a faulty configuration would end sshd, and lock the administrator out.
    if systemctl --quiet is-active ssh.service; then
        { sshd -t && systemctl reload ssh.service; } || say "sshd was not reloaded. Mend what 'sshd -t' reports."
    fi
}

give_console_back() {
    systemctl --quiet is-active inkmatch.service || return 0
    systemctl stop inkmatch.service
    systemctl start --no-block getty@tty1.service || true
}

install_station() {
    command -v systemd-sysusers >/dev/null || fail "This needs systemd, as in Raspberry Pi OS."
    choose_python
    choose_bundle
    read_keys
    lock
    add_account
    install_release
    install_system_files
    sync --file-system "$opt" "$settings"
    say "The station is ready. Its data is in $home/store."
    if [ -n "$root" ]; then
        say "Check it with: $command doctor"
    else
        say "Check it with: sudo -u inkmatch inkmatch doctor"
    fi
    is_live || return 0
    reload_services
    # Last of all: this ends a login on the first console, which may be the one that runs the installer.
    if [ ! -L "$enabled" ]; then
        give_console_back
    elif [ -n "$restart" ]; then
        systemctl restart --no-block inkmatch.service
    else
        systemctl start --no-block inkmatch.service
    fi
}

uninstall_station() {
    lock
    rm -f "$enabled"
    if is_live; then
        give_console_back
    fi
    # The login shell goes before sshd's limits do: without it, sshd lets nobody in as inkmatch.
    rm -f "$command" "$opt/current"
    rm -f "$unit" "$rules" "$login" "$account"
    rm -rf -- "$opt"
    if is_live; then
        reload_services
    fi
    say "The station is removed. Kept: its data in $home, its settings in $settings, and the user inkmatch."
}

main() {
    parse "$@"
    scratch=$(mktemp -d)
    trap 'rm -rf -- "$scratch" ${unfinished:+"$unfinished"}' EXIT
    "${action}_station"
}

main "$@"
