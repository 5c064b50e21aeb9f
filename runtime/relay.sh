#!/bin/bash -p
# Runs a command that cannot take this process's place, and passes signals on to it and to all that it has started.
# usage: relay.sh same-group|own-group PROGRAM [ARGUMENT...]

_reeve_signals=(HUP INT QUIT TERM USR1 USR2)

# Prints the pid and the parent of each process that has not ended.
_reeve_processes() {
  local file line state parent pid
  if [[ -r /proc/self/stat ]]; then
    for file in /proc/[0-9]*/stat; do
      read -r line <"$file" || continue
      state=${line##*) }
      parent=${state#* }
      [[ $state == Z* ]] || echo "${line%% *} ${parent%% *}"
    done
  else
    /bin/ps -Ao pid=,ppid=,stat= | while read -r pid parent state; do [[ $state == Z* ]] || echo "$pid $parent"; done
  fi
}

# Sets `family` to those of its processes that still run, with their descendants. Parents come first.
_reeve_follow() {
  local table pid parent before='' found=' '
  table=$(_reeve_processes)
  while [[ $found != "$before" ]]; do
    before=$found
    while read -r pid parent; do
      [[ $found != *" $pid "* && (" $family " == *" $pid "* || $found == *" $parent "*) ]] && found+="$pid "
    done <<<"$table"
  done
  family=${found# }
}

# Reads the command's pid, then signals to pass on, then `end`. If the input just stops, the relay has been killed.
# shellcheck disable=SC2064,SC2086
_reeve_guard() {
  local family='' word seen='' sent=''
  for word in "${_reeve_signals[@]}"; do trap "seen+=' $word'" "$word"; done
  while read -r word || { (($? > 128)) && word=; } || word=gone; do
    case $word in
      '') ;;
      [0-9]*) family=$word ;;
      end) break ;;
      gone)
        _reeve_follow
        kill -s "$1" $family
        return
        ;;
      *)
        _reeve_follow
        # One that came here too was sent to the whole group, as Ctrl-C is, and the command has it already.
        if [[ $seen != *" $word"* ]]; then
          kill -s "$word" $family
          [[ $word != TERM && $word != HUP ]] || sent=$family
        fi
        seen=${seen/ $word/}
        ;;
    esac
  done
  # A shell ends at once, and the program that it ran may still be saving its work.
  family=$sent
  while [[ $family ]] && _reeve_follow && [[ $family ]]; do PATH=/usr/bin:/bin sleep 0.05; done
}

_reeve_become() {
  echo "${BASHPID:-$(exec /bin/sh -c 'echo $PPID')}" >&199
  exec "$@" 199>&-
}

if [[ $1 == own-group ]]; then
  exec 199> >(_reeve_guard TERM >/dev/null 2>&1)
  # Job control makes the group, and gives it the terminal.
  set -m
  (_reeve_become "${@:2}")
  _reeve_status=$?
  echo end >&199
  exit "$_reeve_status"
fi

exec 199> >(_reeve_guard KILL >/dev/null 2>&1)
_reeve_guard_pid=$!
# A shell attends to its traps only while the command is in the background, where Ctrl-C would be ignored.
(
  trap - INT QUIT
  _reeve_become "${@:2}"
) <&0 &
_reeve_child=$!
echo "$_reeve_child" >&199
_reeve_caught=
trap '' PIPE
for _reeve_signal in "${_reeve_signals[@]}"; do
  # shellcheck disable=SC2064
  trap "_reeve_caught=$_reeve_signal _reeve_again=1; echo $_reeve_signal >&199" "$_reeve_signal"
done
exec 2>/dev/null

_reeve_again=1
while [[ $_reeve_again ]]; do
  _reeve_again=
  wait "$_reeve_child"
  _reeve_status=$?
done
echo end >&199
[[ $_reeve_caught ]] || exit "$_reeve_status"

trap '' "${_reeve_signals[@]}"
wait "$_reeve_guard_pid"
# A caller tells an end by a signal from a status.
if ((_reeve_status > 128)) && [[ $(kill -l "$_reeve_status") == "$_reeve_caught" ]]; then
  trap - "$_reeve_caught"
  kill -s "$_reeve_caught" $$
fi
exit "$_reeve_status"
