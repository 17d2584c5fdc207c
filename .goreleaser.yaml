# The archives and the Debian package; see CONTRIBUTING.md.
version: 2
project_name: elute

before:
  hooks:
    - npm --prefix web ci # for the licences of what the bundles hold
    - bash tools/extras.sh

builds:
  - main: ./cmd/elute
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X github.com/elute-ms/elute/internal/cli.release={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - name_template: '{{ .ProjectName }}_{{ .Version }}_{{ replace .Os "darwin" "macos" }}_{{ .Arch }}'
    wrap_in_directory: true
    format_overrides:
      - { goos: windows, formats: [zip] }
    files:
      - README.md
      - CONTRIBUTING.md
      - LICENSE
      - docs
      - { src: extras/THIRD-PARTY-LICENCES.txt, strip_parent: true }
      - { src: extras/completions/*, dst: completions, strip_parent: true }

nfpms:
  - formats: [deb]
    file_name_template: "{{ .ConventionalFileName }}"
    section: science
    license: MIT
    maintainer: The elute developers
    description: |-
      LC-MS metabolomics from raw files to a feature table
      Alignment, peak detection, isotope tracing, SRM and MS/MS, quality control,
      statistics and pathways, from a command line or a browser workbench.
    suggests: [xdg-utils, snakemake]
    contents:
      - { src: README.md, dst: /usr/share/doc/elute/README.md }
      - { src: CONTRIBUTING.md, dst: /usr/share/doc/elute/CONTRIBUTING.md }
      - { src: LICENSE, dst: /usr/share/doc/elute/copyright }
      - { src: docs, dst: /usr/share/doc/elute/docs, type: tree }
      - { src: extras/THIRD-PARTY-LICENCES.txt, dst: /usr/share/doc/elute/THIRD-PARTY-LICENCES.txt }
      - { src: extras/completions/elute.bash, dst: /usr/share/bash-completion/completions/elute }
      - { src: extras/completions/elute.zsh, dst: /usr/share/zsh/vendor-completions/_elute }
      - { src: extras/completions/elute.fish, dst: /usr/share/fish/vendor_completions.d/elute.fish }

snapshot:
  version_template: "{{ incminor .Version }}-dev"

changelog:
  disable: true

release:
  disable: true
