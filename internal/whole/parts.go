package whole

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"
)

// An unfinished file is named .elute-MACHINE-PROCESS-RANDOM.part, so that others can tell whether its writer lives.
const partPrefix, partSuffix = ".elute-", ".part"

// ownPrefix is shared by the processes that know each other's ids: those of one host and, on Linux, one container.
var ownPrefix = sync.OnceValue(func() string {
	host, _ := os.Hostname()
	container, _ := os.Readlink("/proc/self/ns/pid")
	sum := sha256.Sum256([]byte(host + container))
	return fmt.Sprintf("%s%x-", partPrefix, sum[:4])
})

func hiddenName(path string) string {
	return filepath.Join(filepath.Dir(path), fmt.Sprintf("%s%d-%.8s%s", ownPrefix(), os.Getpid(), rand.Text(), partSuffix))
}

// Sweep deletes the unfinished files that killed processes left in a folder.
// Of another machine's it spares the recent ones, which may still be being written.
func Sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), partPrefix) && strings.HasSuffix(e.Name(), partSuffix) && isAbandoned(e) {
			_ = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}

func isAbandoned(part os.DirEntry) bool {
	if rest, ours := strings.CutPrefix(part.Name(), ownPrefix()); ours {
		digits, _, _ := strings.Cut(rest, "-")
		id, err := strconv.Atoi(digits)
		return err == nil && hasEnded(id)
	}
	info, err := part.Info()
	return err == nil && time.Since(info.ModTime()) > time.Hour
}
