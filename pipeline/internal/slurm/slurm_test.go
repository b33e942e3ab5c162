package slurm

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/testenv"
)

// The shell itself says what the script's words are.
func TestArgumentsStayText(t *testing.T) {
	words := []string{"a b", `it's "x"`, "$(echo no) `echo no` $HOME *", "two\nlines\\", "%j", ""}
	script := Batch{Name: "x\n#SBATCH --mem=1"}.script(Step{Name: "s", Tasks: 3, Command: append([]string{"printf", "[%s]"}, words...)})
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sh"), "-c", script)
	cmd.Env = append(cmd.Environ(), "SLURM_ARRAY_TASK_ID=2")
	out, err := cmd.Output()
	if want := "[" + strings.Join(words, "][") + "][2]"; err != nil || string(out) != want {
		t.Errorf("got %q (%v), want %q", out, err, want)
	}
	if strings.Contains(script, "\n#SBATCH --mem") {
		t.Errorf("a job's name became a directive:\n%s", script)
	}
}
