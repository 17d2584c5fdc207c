package server

import (
	"bufio"
	"crypto/rand"
	"errors"
	"mime"
	"net/http"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"
)

// downloads are files that wait for the browser to fetch them, once.
type downloads struct {
	mu      sync.Mutex
	waiting map[string]download
}

type download struct {
	name string
	file *os.File
}

func (d download) discard() {
	_ = d.file.Close()
	_ = os.Remove(d.file.Name())
}

// add writes a file, and returns the ticket to fetch it with.
func (d *downloads) add(name string, write func(*bufio.Writer) error) (string, error) {
	file, err := os.CreateTemp("", "elute-download-*")
	if err != nil {
		return "", err
	}
	_ = os.Remove(file.Name()) // so that a killed elute leaves nothing, where the system allows this
	made, w := download{name, file}, bufio.NewWriter(file)
	if err := errors.Join(write(w), w.Flush()); err != nil {
		made.discard()
		return "", err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.waiting == nil {
		d.waiting = map[string]download{}
	}
	ticket := rand.Text()
	d.waiting[ticket] = made
	return ticket, nil
}

func (d *downloads) serve(w http.ResponseWriter, r *http.Request) {
	d.mu.Lock()
	made, found := d.waiting[r.PathValue("ticket")]
	delete(d.waiting, r.PathValue("ticket"))
	d.mu.Unlock()
	if !found {
		http.Error(w, "That download has been fetched already; export it again.", http.StatusNotFound)
		return
	}
	defer made.discard()
	// Never as a page: one from another person's study would run with this one's rights.
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": made.name}))
	http.ServeContent(w, r, "", time.Time{}, made.file)
}

func (d *downloads) discard() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, made := range d.waiting {
		made.discard()
	}
	d.waiting = nil
}

// fileName makes of a person's text a name that every system takes.
func fileName(text string) string {
	const longest = 100
	letters := []rune(strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) || c == '-' {
			return c
		}
		return '_'
	}, text))
	return string(letters[max(0, len(letters)-longest):])
}
