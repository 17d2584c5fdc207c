package server

import (
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/export"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
)

type exportsAnswer struct {
	Formats []format `json:"formats"`
	// Files are the results that lie beside the study.
	Files []string `json:"files"`
}

type format struct {
	Name  string `json:"name"`
	About string `json:"about"`
}

func (s *session) exports(context.Context, *nothing) (exportsAnswer, error) {
	a := exportsAnswer{Files: []string{}}
	for _, f := range report.Formats() {
		a.Formats = append(a.Formats, format{f.Name, f.About})
	}
	for _, name := range pipeline.ResultFiles() {
		if _, err := os.Stat(filepath.Join(s.file.Folder(), name)); err == nil {
			a.Files = append(a.Files, name)
		}
	}
	return a, nil
}

// exportRequest asks for a file beside the study, for the chosen rows in a format, or else for their statistics.
type exportRequest struct {
	choiceRequest
	File   string `json:"file"`
	Format string `json:"format"`
}

type exportAnswer struct {
	Ticket   string   `json:"ticket"`
	Warnings []string `json:"warnings"`
}

// export writes the whole file before the browser begins to save it, so that an error is told as one, and never leaves half a file.
func (s *Server) export(session *session, ctx context.Context, r *exportRequest) (a exportAnswer, err error) { //nolint:revive // as the methods of a session
	var name string
	var write func(*bufio.Writer) error
	switch {
	case r.File != "":
		name, write, err = session.resultFile(ctx, r.File)
	case r.Format != "":
		name, write, err = session.inFormat(ctx, r, func(warning string) { a.Warnings = append(a.Warnings, warning) })
	default:
		name, write = "statistics.csv", func(w *bufio.Writer) error {
			c, err := session.compare(ctx, &r.choiceRequest)
			if err == nil {
				export.WriteComparison(w, c)
			}
			return err
		}
	}
	if err == nil {
		a.Ticket, err = s.downloads.add(name, write)
	}
	return a, err
}

func (s *session) resultFile(ctx context.Context, name string) (string, func(*bufio.Writer) error, error) {
	if !slices.Contains(pipeline.ResultFiles(), name) {
		return "", nil, fmt.Errorf("%q is none of a study's results", name)
	}
	return name, func(w *bufio.Writer) error {
		file, err := os.Open(filepath.Join(s.file.Folder(), name))
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(w, file)
		return err
	}, s.follower.flush(ctx)
}

// inFormat packs a format of several files into one archive.
func (s *session) inFormat(ctx context.Context, r *exportRequest, warn func(string)) (string, func(*bufio.Writer) error, error) {
	format, err := report.Formats().Named(r.Format)
	choice, err2 := r.choice()
	if err := errors.Join(err, err2); err != nil {
		return "", nil, err
	}
	source, err := export.NewSource(ctx, s.file, choice, warn)
	if err != nil {
		return "", nil, err
	}
	if len(source.Features) == 0 {
		return "", nil, fmt.Errorf("the table %s has no such features", source.Name)
	}
	stem := fileName(filepath.Base(s.file.Folder()) + "-" + source.Name + "-" + format.Name)
	if format.Beside == nil {
		return stem + format.Extension, func(w *bufio.Writer) error { return format.Write(w, source) }, nil
	}
	return stem + ".zip", func(w *bufio.Writer) error {
		archive := zip.NewWriter(w)
		for _, part := range append([]export.Companion{{Suffix: format.Extension, Write: format.Write}}, format.Beside...) {
			file, err := archive.Create(stem + part.Suffix)
			if err != nil {
				return err
			}
			buffered := bufio.NewWriter(file)
			if err := errors.Join(part.Write(buffered, source), buffered.Flush()); err != nil {
				return err
			}
		}
		return archive.Close()
	}, nil
}

// serveDrawing turns the shapes of a plot into a file.
func serveDrawing(w http.ResponseWriter, r *http.Request) {
	var d report.Drawing
	if !decode(w, r, &d) {
		return
	}
	var file bytes.Buffer
	err := d.Check()
	switch format := r.PathValue("format"); {
	case err != nil:
	case format == "svg":
		err = d.WriteSVG(&file)
	case format == "pdf":
		err = d.WritePDF(&file)
	default:
		err = fmt.Errorf("a plot cannot be saved as %q", format)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	_, _ = file.WriteTo(w)
}
