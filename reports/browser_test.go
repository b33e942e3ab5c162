package reports_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/runs"
)

// inspector loads the report in a phone's and a laptop's width, and writes down what is wrong with each.
const inspector = `<!DOCTYPE html>
<iframe src="report.html" width="360" height="700"></iframe><iframe src="report.html" width="1366" height="700"></iframe>
<script>
function inspect(frame) {
  const page = frame.contentDocument, root = page.documentElement, faults = [];
  page.querySelectorAll("details").forEach(d => d.open = true);
  if (root.scrollWidth > root.clientWidth) faults.push("the page scrolls sideways");
  if (page.querySelector("#verdict").getBoundingClientRect().top > 500) faults.push("the verdict is off the first screen");
  for (const a of page.querySelectorAll("nav a")) if (!page.querySelector(a.hash)) faults.push("no " + a.hash);
  const panels = page.querySelectorAll(".panels svg");
  for (const panel of panels) {
    const box = panel.getBoundingClientRect(), scale = box.width / panel.viewBox.baseVal.width;
    const labels = [...panel.querySelectorAll("text:not([font-family])")].map(t => [t, t.getBoundingClientRect()]);
    labels.forEach(([t, a], i) => {
      if (t.getAttribute("font-size") * scale < 6.5) faults.push(t.textContent + " is too small");
      if (a.left < box.left - 2 || a.right > box.right + 2) faults.push(t.textContent + " is cut off");
      for (const [u, b] of labels.slice(0, i)) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left), down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 1 && down > a.height / 3) faults.push(t.textContent + " overlaps " + u.textContent);
      }
    });
  }
  return frame.width + ": " + (panels.length > 50 ? faults.slice(0, 5).join(", ") || "fine" : "too few panels");
}
onload = () => document.title = [...document.querySelectorAll("iframe")].map(inspect).join("; ");
</script>`

func TestTheDemosReportInABrowser(t *testing.T) {
	chromium := testenv.Program(t, "chromium")
	demo, err := pipeline.Demo(pipeline.Options{Out: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	f := finish(t, demo)
	f.complete()
	f.says("Simulated data")
	report := f.read(runs.ReportFile)
	if outside := regexp.MustCompile(`https?:|src=|url\(|@import|<script`).FindString(report); outside != "" || len(report) > 5e6 {
		t.Fatalf("the report has %d bytes, and %q in it", len(report), outside)
	}

	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/":
			_, _ = io.WriteString(w, inspector)
		case "/report.html":
			_, _ = io.WriteString(w, report)
		case "/favicon.ico":
		default:
			t.Errorf("the report asked for %s", r.URL)
		}
	}))
	defer server.Close()

	args := append(strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "+
		"--disable-component-update --disable-sync --dump-dom"), "--user-data-dir="+profile(t), server.URL)
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root without it.
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, chromium, args...).Output()
	if title := regexp.MustCompile(`<title>(.*)</title>`).FindSubmatch(dom); err != nil || title == nil || string(title[1]) != "360: fine; 1366: fine" {
		t.Errorf("the browser found %q (%v)", title, err)
	}
}

// profile is not t.TempDir, which fails the test when Chromium's helpers are still writing to it.
func profile(t *testing.T) string {
	dir, err := os.MkdirTemp("", "chromium")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}
