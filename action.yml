name: datashelf
description: Build a static data portal from a catalog of Data Packages, or only validate the catalog.
branding:
  icon: database
  color: blue

inputs:
  source:
    description: The catalog, one package, or a folder to search.
    default: catalog.csv
  command:
    description: '"build" or "validate". By default a pull request is validated, and anything else is built.'
    default: ""
  site:
    description: The address of the site. By default, that of the repository's GitHub Pages.
    default: ""
  out:
    description: The folder to build in.
    default: dist
  upload:
    description: Whether to hand the site to GitHub Pages, for actions/deploy-pages to publish.
    default: "true"
  history:
    description: Whether to record what has changed since the last build.
    default: "true"
  cache:
    description: Whether to keep downloads and results between runs.
    default: "true"
  args:
    description: More arguments for the command, one a line, such as --strict or --title=My portal.
    default: ""
  token:
    description: A token for packages in private GitHub repositories. By default the workflow's own, which lifts the limit on anonymous downloads.
    default: ""

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v7
      with:
        node-version: 24
        package-manager-cache: false

    - name: Install datashelf
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci --omit=dev --ignore-scripts

    - name: Restore the cache
      if: inputs.cache == 'true'
      uses: actions/cache/restore@v6
      with:
        path: .datashelf-cache
        key: datashelf-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: datashelf-

    - name: Find the address of the site
      id: pages
      if: inputs.site == '' && inputs.upload == 'true' && (inputs.command == 'build' || (inputs.command == '' && github.event_name != 'pull_request'))
      uses: actions/configure-pages@v6

    # Inputs come in as variables, so that the shell never takes them for code.
    - name: Run datashelf
      id: run
      shell: bash
      env:
        COMMAND: ${{ inputs.command }}
        SOURCE: ${{ inputs.source }}
        SITE: ${{ inputs.site || steps.pages.outputs.base_url }}
        OUT: ${{ inputs.out }}
        HISTORY: ${{ inputs.history }}
        ARGS: ${{ inputs.args }}
        GITHUB_TOKEN: ${{ inputs.token || env.GITHUB_TOKEN || github.token }}
      run: |
        if [ -z "$COMMAND" ]; then
          if [ "$GITHUB_EVENT_NAME" = pull_request ]; then COMMAND=validate; else COMMAND=build; fi
        fi
        if [ "$COMMAND" != build ] && [ "$COMMAND" != validate ]; then
          echo '::error::The "command" input must be build or validate.'
          exit 2
        fi
        echo "command=$COMMAND" >> "$GITHUB_OUTPUT"
        args=()
        if [ "$COMMAND" = build ]; then
          args+=("--out=$OUT")
          if [ "$HISTORY" = true ]; then args+=(--history); fi
          if [ -n "$SITE" ]; then args+=("--site=$SITE"); fi
        fi
        while IFS= read -r line; do
          if [ -n "$line" ]; then args+=("$line"); fi
        done <<< "$ARGS"
        node "$GITHUB_ACTION_PATH/bin/datashelf.js" "$COMMAND" "${args[@]}" -- "$SOURCE"

    # Also after a failure: one invalid package must not cost the others their last good copies.
    - name: Save the cache
      if: ${{ !cancelled() && inputs.cache == 'true' && steps.run.outputs.command != '' }}
      uses: actions/cache/save@v6
      with:
        path: .datashelf-cache
        key: datashelf-${{ github.run_id }}-${{ github.run_attempt }}

    - name: Upload the site
      if: inputs.upload == 'true' && steps.run.outputs.command == 'build'
      uses: actions/upload-pages-artifact@v5
      with:
        path: ${{ inputs.out }}
