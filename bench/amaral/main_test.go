package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The numbers are made up. Errors of 0.3 and 0.4 combine to 0.5.
func TestOnlyAGapBeyondFourErrorsFails(t *testing.T) {
	write := func(content string) string {
		path := filepath.Join(t.TempDir(), "table.csv")
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		return path
	}
	reference := write("table,variable,statistic,sample,rule,phi_pi,phi_i,gamma_tau,reference,reference_se\n" +
		"6,i,dss,i_positive,1,,0,,1,0\n8,i,mean,all,5,1,0,,10,0.3\n8,i,mean,all,5,2,0,,10,0.3\n16,V,mean,all,1,2,0,0.1,10,0.3\n")
	for ours, want := range map[string]string{"11.9": "", "12.1": "4.2 errors", "": "+Inf errors"} {
		err := run(write("paper,exhibit,cell,ours,error\namaral,Table 6,i rule 1 positive rate steady state,1.0004,0\n"+
			"amaral,Table 8,i phi_pi=1 phi_i=0,99,0.4\namaral,Table 16,rule 1 phi_pi=2 gamma_tau=0.1,99,0.4\n"+
			"amaral,Table 8,i phi_pi=2 phi_i=0,"+ours+",0.4\n"), reference, io.Discard)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("at %q: %v; want %q", ours, err, want)
		}
	}
}
