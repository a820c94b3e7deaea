name: actor-lint
description: Lints actor programs, annotates the findings, and uploads them to code scanning.
branding:
  icon: inbox
  color: blue

inputs:
  paths:
    description: Files, folders or globs, one on each line.
    default: "."
  working-directory:
    description: The folder to run in.
    default: "."
  args:
    description: More options for actor-lint, separated by white space.
    default: ""
  fail-on:
    description: What fails the step, which is confirmed, likely, possible or never. The default is the config's.
    default: ""
  shard:
    description: I/N, to analyze one part of the systems in each job of a matrix.
    default: ""
  category:
    description: Keeps this upload apart from others of the same commit. A shard adds its number.
    default: actor-lint
  upload:
    description: Whether to upload to code scanning, which needs the permission security-events.
    default: "true"
  include-suppressed:
    description: Whether the log has suppressed and baselined findings, which code scanning shows as open alerts.
    default: "false"

outputs:
  sarif-file:
    description: The path of the SARIF log. It is empty if the run could not read what it was given.
    value: ${{ steps.lint.outputs.sarif-file }}
  exit-code:
    description: 0 if clean, 1 for findings, 2 for bad usage or a named file that cannot be read.
    value: ${{ steps.lint.outputs.exit-code }}

runs:
  using: composite
  steps:
    - name: Build actor-lint
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        if [ ! -f dist/bundle/main.cjs ]; then
          npm ci --include=dev --ignore-scripts --no-audit --no-fund
          npm run build
        fi

    # Inputs come in through the environment, so that the shell never takes them for code.
    - name: Run actor-lint
      id: lint
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        LINT_PATHS: ${{ inputs.paths }}
        LINT_ARGS: ${{ inputs.args }}
        LINT_FAIL_ON: ${{ inputs.fail-on }}
        LINT_SHARD: ${{ inputs.shard }}
        LINT_CATEGORY: ${{ inputs.category }}
        LINT_INCLUDE_SUPPRESSED: ${{ inputs.include-suppressed }}
      run: |
        set -f
        sarif="$RUNNER_TEMP/actor-lint-$$-$RANDOM.sarif"
        words=(--format github --sarif "$sarif" --category "$LINT_CATEGORY")
        [ -z "$LINT_FAIL_ON" ] || words+=(--fail-on "$LINT_FAIL_ON")
        [ -z "$LINT_SHARD" ] || words+=(--shard "$LINT_SHARD")
        [ "$LINT_INCLUDE_SUPPRESSED" = true ] || words+=(--omit-suppressed)
        words+=($LINT_ARGS --)
        while read -r line; do
          [ -z "$line" ] || words+=("$line")
        done <<< "$LINT_PATHS"

        code=0
        node "$GITHUB_ACTION_PATH/dist/bundle/main.cjs" "${words[@]}" || code=$?
        echo "exit-code=$code" >> "$GITHUB_OUTPUT"
        # A log that lacks files which could not be read would close their alerts as fixed.
        if [ "$code" -le 1 ] && [ -f "$sarif" ]; then
          echo "sarif-file=$sarif" >> "$GITHUB_OUTPUT"
          echo "root=$(git rev-parse --show-toplevel 2>/dev/null || pwd)" >> "$GITHUB_OUTPUT"
        fi

    - name: Upload to code scanning
      if: inputs.upload == 'true' && steps.lint.outputs.sarif-file != ''
      uses: github/codeql-action/upload-sarif@v4
      with:
        sarif_file: ${{ steps.lint.outputs.sarif-file }}
        checkout_path: ${{ steps.lint.outputs.root }}

    # The verdict comes last, so that findings do not keep their own log from being uploaded.
    - name: Give the verdict
      shell: bash
      env:
        LINT_EXIT_CODE: ${{ steps.lint.outputs.exit-code }}
      run: exit "$LINT_EXIT_CODE"
