#!/usr/bin/env bash
# Installs code-server, which is VS Code in a browser, into the folder $1. It runs on Node 24.
# Its own install script would download and compile much that the tests do not use.
set -euo pipefail

npm install --prefix "$1" --no-save --ignore-scripts code-server@4.139
vscode="$1/node_modules/code-server/lib/vscode"
for folder in "$vscode" "$vscode/extensions"; do
  (cd "$folder" && npm install --ignore-scripts --omit=dev)
done
ln -s node_modules "$vscode/node_modules.asar"
