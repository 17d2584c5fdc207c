#!/bin/bash
# Writes what a package holds beside the program, into extras/: shell completions, and the licences of all that is linked or bundled.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0
rm -rf extras
mkdir -p extras/completions
for shell in bash zsh fish powershell; do
  go run -trimpath ./cmd/elute completion $shell >"extras/completions/elute.${shell/powershell/ps1}"
done

show() { printf '\n\n======== %s ========\n\n' "$1" && cat "$2"; }

# A module's own licence is at its root, and that of borrowed code beside the code.
modules() {
  for os in linux darwin windows; do
    GOOS=$os go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/elute
  done | sort -u
}

{
  echo "elute links or bundles the works below. Portions are copyright The FreeType Project (www.freetype.org),"
  echo "and are used under the FreeType License."
  show Go "$(go env GOROOT)/LICENSE"
  modules | while read -r module dir; do
    files=$(cd "$dir" && find . -type f -not -path '*/testdata/*' -not -name '*.go' \
      \( -iname 'licen[sc]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'unlicense' -o -name ftl.txt \) | sort)
    [ -n "$files" ] || { echo "$module has no licence" >&2; exit 1; }
    for file in $files; do show "$module/${file#./}" "$dir/$file"; done
  done
  for package in preact @preact/signals @preact/signals-core; do
    show "$package" "web/node_modules/$package/LICENSE"
  done
} >extras/THIRD-PARTY-LICENCES.txt
