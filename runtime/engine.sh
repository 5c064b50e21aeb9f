# shellcheck shell=bash
# The resident engine's client, which bin/reeve sources. src/domain/engine/protocol.ts describes the messages.
# The engine only computes. All that must be the caller's own is done here: writing its output, and starting Python.
# Every name has the prefix, since any other might be one of the caller's variables.

# Has the engine in folder $1 run the command line that follows. Fails if the caller must run it by itself. Otherwise
# it sets _reeve_status, and _reeve_launch to the code that starts the user's program.
_reeve_ask_engine() {
  local _reeve_bell _reeve_request _reeve_reply _reeve_ringer _reeve_engine='' _reeve_printed='' _reeve_terminals=t
  local -a _reeve_watchers=()
  _reeve_status=''
  for _reeve_name in 0 1 2; do
    [[ -e /proc/$$/fd/$_reeve_name ]] || return 1
    [[ ! -t $_reeve_name ]] || _reeve_terminals+=$_reeve_name
  done
  { exec {_reeve_bell}<>"$1/bell"; } 2>/dev/null || return 1
  shift
  if {
    exec {_reeve_request}< <(_reeve_describe "$@") && exec {_reeve_reply}<> <(:)
  } 2>/dev/null; then
    # In the background, because a frozen engine's bell fills up.
    printf 'call %s %s %s %s\n' $$ "$_reeve_bell" "$_reeve_request" "$_reeve_reply" >&"$_reeve_bell" &
    _reeve_ringer=$!
    while _reeve_receive && _reeve_obey; do :; done
    {
      [[ $_reeve_engine ]] || kill -KILL "$_reeve_ringer"
      wait "$_reeve_ringer"
      [[ $_reeve_status ]] || kill "${_reeve_watchers[@]}"
    } 2>/dev/null
  fi
  _reeve_hang_up
  [[ -z $_reeve_status && $_reeve_printed ]] || { [[ $_reeve_status ]]; return; }
  printf 'error: the resident engine ended before the command did\nhint: run the command again\n' >&2
  _reeve_status=1
}

_reeve_describe() {
  printf '%s\0' "$_reeve_terminals" $# "$@"
  _REEVE_PID=$$ _REEVE_PARENT=$PPID _REEVE_CALLED_AS=$0 exec /usr/bin/env -0
}

# The bell goes first: the engine takes it as the sign that the other two are still what it was told.
_reeve_hang_up() {
  exec {_reeve_bell}>&-
  [[ -z $_reeve_request ]] || exec {_reeve_request}<&-
  [[ -z $_reeve_reply ]] || exec {_reeve_reply}<&-
}

# Reads $1 characters into _reeve_text. An engine at work sends something every 50 ms, unless one call is blocking it.
_reeve_read() {
  local _reeve_part _reeve_silences=0
  _reeve_text=''
  while :; do
    IFS='' read -r -t 0.2 -N $(($1 - ${#_reeve_text})) -u "$_reeve_reply" _reeve_part
    _reeve_text+=$_reeve_part
    ((${#_reeve_text} < $1)) || return 0
    [[ -z $_reeve_part ]] || continue
    [[ $_reeve_engine ]] && { read -r _reeve_part <"/proc/$_reeve_engine/stat"; } 2>/dev/null || return 1
    [[ ${_reeve_part##*) } == [RSD]* ]] || return 1
    [[ $_reeve_printed ]] || ((++_reeve_silences < 10)) || return 1
  done
}

_reeve_receive() {
  _reeve_read 10 && [[ $_reeve_text == [a-z][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9] ]] || return 1
  _reeve_kind=${_reeve_text::1}
  set -- $((10#${_reeve_text:1}))
  # A short one was written whole.
  if (($1 <= 4001)); then IFS='' read -r -N "$1" -u "$_reeve_reply" _reeve_text; else _reeve_read "$1"; fi &&
    [[ ${_reeve_text: -1} == . ]] || return 1
  _reeve_text=${_reeve_text::-1}
}

# Fails when the conversation is over.
_reeve_obey() {
  case $_reeve_kind in
    w) ;;
    a) _reeve_engine=$_reeve_text ;;
    o)
      # A reader that has had enough is no failure. Any other fault is left for a run of its own to name.
      _reeve_write 2>/dev/null || [[ -p /proc/$$/fd/1 || -S /proc/$$/fd/1 ]] || { _reeve_printed=''; return 1; }
      _reeve_printed=1
      printf 'done %s\n' $$ >&"$_reeve_bell"
      ;;
    e)
      _reeve_write >&2 2>/dev/null
      printf 'done %s\n' $$ >&"$_reeve_bell"
      ;;
    p) _reeve_start_python "${_reeve_text%% *}" "${_reeve_text#* }" ;;
    f) unset "_reeve_watchers[_reeve_text]" ;;
    d)
      (_reeve_become "$_reeve_text" &) </dev/null >/dev/null 2>&1
      printf 'done %s\n' $$ >&"$_reeve_bell"
      ;;
    x)
      _reeve_status=${_reeve_text%% *}
      printf -v _reeve_launch %b "${_reeve_text#* }"
      return 1
      ;;
    *) return 1 ;;
  esac
}

_reeve_write() {
  trap '' PIPE
  printf %b "$_reeve_text"
  set -- $?
  trap - PIPE
  return "$1"
}

# In a subshell: runs code that ends in an exec.
_reeve_become() {
  trap - INT QUIT
  _reeve_hang_up
  printf -v _reeve_text %b "$1"
  eval "$_reeve_text"
}

# A watcher waits for the worker and tells the engine how it ended. It is no child of this process, whose children the
# user's program would inherit.
_reeve_start_python() {
  local _reeve_input _reeve_output _reeve_errors
  exec {_reeve_input}<&0 {_reeve_output}>&1 {_reeve_errors}>&2
  _reeve_watchers[$1]=$(
    {
      {
        exec <&"$_reeve_input" >&"$_reeve_output" 2>&"$_reeve_errors" {_reeve_input}<&- {_reeve_output}>&- {_reeve_errors}>&-
        _reeve_become "$2"
      } &
      exec {_reeve_input}<&- {_reeve_output}>&- {_reeve_errors}>&- {_reeve_request}<&- {_reeve_reply}<&-
      trap 'kill $!' TERM
      wait $!
      printf 'ended %s %s %s\n' $$ "$1" $? >&"$_reeve_bell"
    } >/dev/null 2>&1 &
    echo $!
  )
  exec {_reeve_input}<&- {_reeve_output}>&- {_reeve_errors}>&-
}
