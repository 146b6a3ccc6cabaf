# SPDX-License-Identifier: MIT
# fish completion for dispctl, which knows the answers itself.

function __dispctl_offers
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l typed (commandline --current-token --cut-at-cursor | string unescape)
    set -l program (string replace -r '^~/' $HOME/ -- $words[1])
    command -q $program; or return
    set -l lines ($program complete -- $words[2..] "$typed" 2>/dev/null)
    set -l head (string split -m 1 \t -- $lines[1])
    set -l offers $lines[2..]
    set -l rest (string sub -s (math (string length -- "$head[2]") + 1) -- "$typed")

    switch $head[1]
        case files
            set -a offers (__fish_complete_path "$rest")
        case folders
            set -a offers (__fish_complete_path "$rest" | string match -er '/(?:\t|$)')
    end
    string join \n -- "$head[2]"$offers
end

complete -c dispctl --no-files --arguments '(__dispctl_offers)'
