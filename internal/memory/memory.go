// Package memory tells whether a computation can fit in the machine.
package memory

import (
	"fmt"
	"os"

	"github.com/lastro/lastro/internal/badinput"
)

// Check refuses a need, in bytes, above the machine's memory. what is the subject of the message.
// Where the system does not tell its memory, 64 GB are assumed.
func Check(what string, need float64) error {
	total := 64e9
	if info, err := os.ReadFile("/proc/meminfo"); err == nil {
		var kB float64
		if _, err := fmt.Sscanf(string(info), "MemTotal: %g", &kB); err == nil {
			total = 1024 * kB
		}
	}
	if need > total {
		return badinput.Errorf("%s would need about %.0f GB of memory, and the limit here is %.0f GB: ask for fewer", what, need/1e9, total/1e9)
	}
	return nil
}
