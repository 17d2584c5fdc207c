package pipeline

import (
	"strings"
	"testing"
)

func TestAFullDiskIsRefusedAndATightOneWarnedOf(t *testing.T) {
	if warning, err := judgeRoom("out", 10e9, 11e9); warning != "" || err != nil {
		t.Errorf("with room: %q, %v", warning, err)
	}
	if warning, err := judgeRoom("out", 10e9, 4e9); !strings.Contains(warning, "about 10 GB, and its disk has 4 GB") || err != nil {
		t.Errorf("with little: %q, %v", warning, err)
	}
	if _, err := judgeRoom("out", 10e9, 1e8); err == nil {
		t.Error("a full disk was taken")
	}
}
