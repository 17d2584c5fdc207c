version: "2"
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
linters:
  default: standard
  enable: [depguard, errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam, usetesting]
  exclusions:
    presets: [std-error-handling]
  settings:
    staticcheck:
      checks: [all, -QF1005] # math.Pow(x, 2) reads better in a formula
    depguard:
      rules:
        # The rows of docs/architecture.md. The rest is generated: go test ./internal/cli -run Generated -update
        methods-open-nothing:
          files: ["**/internal/{peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target,pathway}/**", "!$test"]
          deny: [{ pkg: os }, { pkg: net }, { pkg: database }, { pkg: github.com/spf13 }]
        before-ms:
          files: ["**/internal/{dsp}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/ms }]
        before-chem:
          files: ["**/internal/{dsp,ms}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/chem }]
        before-parallel:
          files: ["**/internal/{dsp,ms,chem}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/parallel }]
        before-whole:
          files: ["**/internal/{dsp,ms,chem,parallel}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/whole }]
        before-suggest:
          files: ["**/internal/{dsp,ms,chem,parallel,whole}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/suggest }]
        before-setting:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/setting }]
        before-result:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/result }]
        before-format:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/format }]
        before-index:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/index }]
        before-simulate:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/simulate }]
        before-score:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/score }]
        before-peak:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/peak }]
        before-quality:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/quality }]
        before-survey:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/survey }]
        before-align:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/align }]
        before-tracer:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/tracer }]
        before-spectra:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/spectra }]
        before-stats:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/stats }]
        before-qc:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/qc }]
        before-detect:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/detect }]
        before-annotate:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/annotate }]
        before-target:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/target }]
        before-pathway:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/pathway }]
        before-store:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target,pathway}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/store }]
        before-pipeline:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target,pathway,store}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/pipeline }]
        before-export:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target,pathway,store,pipeline}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/export }]
        before-report:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target,pathway,store,pipeline,export}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/report }]
        before-peakdetector:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target,pathway,store,pipeline,export,report}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/peakdetector }]
        before-server:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target,pathway,store,pipeline,export,report,peakdetector}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/server }]
        before-cli:
          files: ["**/internal/{dsp,ms,chem,parallel,whole,suggest,setting,result,format,index,simulate,score,peak,quality,survey,align,tracer,spectra,stats,qc,detect,annotate,target,pathway,store,pipeline,export,report,peakdetector,server}/**", "!$test"]
          deny: [{ pkg: github.com/elute-ms/elute/internal/cli }]
