package raw

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/elute-ms/elute/internal/format/packed"
)

// FileError says why a raw file cannot be used, and what to do about it.
type FileError struct {
	Path string
	Err  error
}

// NoDataError describes a sound file that holds nothing for the job in hand.
type NoDataError struct{ Why string }

func (e *NoDataError) Error() string { return e.Why }

func (e *FileError) Error() string { return e.Path + ": " + e.Cause() }

func (e *FileError) Unwrap() error { return e.Err }

// Cause returns the message without the file's name.
func (e *FileError) Cause() string {
	var (
		unsupported *packed.UnsupportedError
		notRaw      *packed.NotRawError
		noData      *NoDataError
		system      *fs.PathError
	)
	switch {
	case errors.As(e.Err, &unsupported):
		// The vendor's peak picking works only as the first filter.
		options := strings.TrimSpace(`--filter "peakPicking true 1-" ` + unsupported.Options)
		return fmt.Sprintf("%v. Convert it with ProteoWizard: msconvert %s --mzML --zlib %s -o converted", e.Err, quote(e.Path), options)
	case errors.As(e.Err, &notRaw):
		return fmt.Sprintf("%v. elute reads mzML, mzXML, mzData and ANDI netCDF, plain or gzipped", e.Err)
	case errors.As(e.Err, &noData):
		return e.Err.Error()
	case errors.Is(e.Err, fs.ErrNotExist):
		return "there is no such file or folder"
	case errors.As(e.Err, &system):
		return "it cannot be read: " + system.Err.Error()
	}
	return fmt.Sprintf("%v. Copy or convert it again from the original", e.Err)
}

// quote makes a path safe to paste into the user's shell.
func quote(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "." + string(filepath.Separator) + path
	}
	if runtime.GOOS == "windows" { // where no name holds a double quote
		return `"` + path + `"`
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

// vendorOf names the vendor format that a path's extension stands for, if any.
func vendorOf(path string) string {
	switch strings.ToLower(filepath.Ext(filepath.Clean(path))) {
	case ".raw":
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return "Waters' own .raw format"
		}
		return "Thermo's own .raw format"
	case ".d":
		return "Agilent's or Bruker's own .d format"
	case ".wiff", ".wiff2":
		return "SCIEX's own .wiff format"
	case ".lcd":
		return "Shimadzu's own .lcd format"
	case ".baf", ".tdf", ".yep":
		return "Bruker's own format"
	}
	return ""
}

// foreign explains a file that is in none of our formats.
func foreign(path string, head []byte) error {
	has := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case has("version https://git-lfs"):
		return &packed.NotRawError{What: "a Git LFS pointer, not the file itself (run git lfs pull)"}
	case has("\x01\xa1F\x00i\x00n\x00n"):
		return &packed.UnsupportedError{What: "Thermo's own .raw format"}
	case vendorOf(path) != "":
		return &packed.UnsupportedError{What: vendorOf(path)}
	case has("\x89HDF"):
		return &packed.UnsupportedError{What: "HDF5 (netCDF-4, mzMLb or mz5)"}
	case has(gzipMagic), has("PK\x03\x04"), has("BZh"), has("\xfd7zXZ"), has("\x28\xb5\x2f\xfd"), has("7z\xbc\xaf"),
		len(head) > 262 && string(head[257:262]) == "ustar":
		return &packed.NotRawError{What: "an archive, which must be unpacked first"}
	}
	return &packed.NotRawError{What: "in no format that elute knows"}
}
