# SPDX-License-Identifier: MIT
# bash completion for dispctl, which knows the answers itself.
# shellcheck shell=bash

# Splits the line up to the cursor into unquoted words, and runs none of it. COMP_WORDS would be
# cut at each = and :. Readline replaces only what follows the first `kept` characters of the last.
_dispctl_split() {
	local line=${COMP_LINE:0:COMP_POINT} word='' char i started='' opened=0
	for ((i = 0; i < ${#line}; i++)); do
		char=${line:i:1}
		if [[ $char == \\ && $quote != \' ]]; then
			i=$((i + 1))
			word+=${line:i:1}
		elif [[ $char == "$quote" ]]; then
			quote=''
		elif [[ $quote ]]; then
			word+=$char
		elif [[ $char == [\"\'] ]]; then
			quote=$char opened=${#word}
		elif [[ $char == [[:space:]] ]]; then
			[[ $started ]] && words+=("$word")
			word='' started='' kept=0
			continue
		else
			word+=$char
			[[ $char == [=:] && $COMP_WORDBREAKS == *"$char"* ]] && kept=${#word}
		fi
		started=yes
	done
	words+=("$word")
	[[ $quote ]] && kept=$opened
}

_dispctl() {
	local words=() quote='' kept=0 kind start text offers=()
	_dispctl_split
	{
		IFS=$'\t' read -r kind start
		while IFS=$'\t' read -r text _; do offers+=("$text"); done
	} < <("${words[0]/#\~\//$HOME/}" complete -- "${words[@]:1}" 2>/dev/null)

	text=${words[-1]:${#start}}
	case $kind in
	files) mapfile -t -O "${#offers[@]}" offers < <(compgen -f -- "$text") ;;
	folders) mapfile -t offers < <(compgen -d -- "$text") ;;
	esac
	[[ $kind == words ]] || compopt -o filenames

	COMPREPLY=()
	for text in "${offers[@]}"; do
		[[ $text == *= ]] && compopt -o nospace
		text=$start$text
		text=${text:kept}
		if [[ $kind == words && $quote ]]; then
			[[ $text == *[\"\'\$\`\\!]* ]] && continue
		elif [[ $kind == words && $text == *[![:alnum:],=/._-]* ]]; then
			printf -v text %q "$text"
		fi
		COMPREPLY+=("$text")
	done
}

complete -F _dispctl dispctl
