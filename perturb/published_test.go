package perturb

import "testing"

// Davig and Leeper's closed form is p = a_i r, with a = (diag(phi) - rho P)⁻¹ 1.
func TestFisherEquation(t *testing.T) {
	s := solve(own("fisher"), 1)
	wantStatus(t, s, Determinate)
	determinant := (0.95-0.72)*(1.5-0.855) - 0.18*0.045
	within(t, "p on e", 1e-12, coefficient(s, "p", "e"), (1.5-0.855+0.18)/determinant, (0.95-0.72+0.045)/determinant)
	// The forward radius is the larger root of diag(phi)⁻² P.
	within(t, "radii", 5e-7, radii(s), 0.81, 0.896803)

	// Their long-run Taylor principle still holds here: uniqueness in mean square is stricter.
	s = solve(with(own("fisher"), "phi_pol_1", 0.85), 1)
	wantStatus(t, s, Indeterminate)
	within(t, "radii", 5e-7, radii(s), 0.81, 1.116131)
	wantStatus(t, solve(with(own("fisher"), "rho", 1.01), 1), Unstable)

	// With the same response in both regimes, the verdict is the Taylor principle.
	s = solve(with(own("fisher"), "phi_pol_2", 0.95), 1)
	wantStatus(t, s, Indeterminate)
	within(t, "radii", 1e-12, radii(s), 0.81, 1/(0.95*0.95))
}

// The numbers are those printed in section 6.2 of Foerster, Rubio-Ramírez, Waggoner and Zha (2013).
func TestNewKeynesianModel(t *testing.T) {
	s := solve(own("keynesian"), 2)
	wantStatus(t, s, Determinate)
	within(t, "Y", 5e-5, coefficient(s, "Y", "R"), -1.92815, -2.9541)
	within(t, "Pi", 5e-7, coefficient(s, "Pi", "R"), -0.327932, -0.554689)
	within(t, "R", 5e-6, coefficient(s, "R", "R"), 0.59517, 0.699414)
	within(t, "Y, second", 5e-5, coefficient(s, "Y", "R", "R"), 21.3771, 56.9733)
	within(t, "Pi, second", 1e-5, coefficient(s, "Pi", "R", "R"), 0.49793, 0.99333) // cut, not rounded
	within(t, "R, second", 5e-5, coefficient(s, "R", "R", "R"), -0.1986, -0.1842)

	s = solve(with(own("keynesian"), "psi_pol_2", 0.7), 1)
	wantStatus(t, s, Indeterminate)
	within(t, "the first of their two solutions", 5e-6, coefficient(s, "R", "R"), 0.59067, 0.71243)
	within(t, "forward radius", 5e-4, radii(s)[1:], 1.063)
}

// In closed form q = k_i + (0.5 x(-1) + e)/0.55, with k = (I - 0.9 P)⁻¹ mu/0.55.
func TestSwitchingMean(t *testing.T) {
	intercepts := func(s *Solution) (k []float64) {
		for i, level := range coefficient(s, "q") {
			k = append(k, level+coefficient(s, "q", "1")[i]-coefficient(s, "q", "x")[i]*coefficient(s, "x")[i])
		}
		return k
	}
	s, determinant := solve(own("mean"), 1), 0.19*0.37-0.09*0.27
	within(t, "with the gap term", 1e-12, intercepts(s), (0.37-0.09)/determinant/0.55, (0.27-0.19)/determinant/0.55)
	within(t, "q on e", 1e-12, coefficient(s, "q", "e"), 1/0.55, 1/0.55)
	within(t, "without it", 1e-12, intercepts(solve(own("mean", "gap=0"), 1)), 10/0.55, -10/0.55)
}

// The expected values, here and for Mendonça, are from a separate solver in NumPy that reads the same files.
func TestAmaralsCoefficients(t *testing.T) {
	s := solve(shared(t, "amaral_switching"), 2)
	wantStatus(t, s, Determinate)
	within(t, "Y", 5e-7, coefficient(s, "Y"), 0.909091, 0.746380, 0.909091, 0.746380)
	within(t, "CR", 5e-7, coefficient(s, "CR"), 0.770970, 0.597323, 0.628341, 0.454694)
	within(t, "V", 5e-7, coefficient(s, "V"), -158.279476, -188.334861, -158.565587, -193.336377)
	within(t, "Y on e_a", 5e-9, coefficient(s, "Y", "e_a"), 0.00876979, 0.00723275, 0, 0)
	within(t, "Pi on e_m", 5e-9, coefficient(s, "Pi", "e_m"), -0.00127306, -0.00111899, -0.00120415, -0.00099145)
	within(t, "B on B", 5e-9, coefficient(s, "B", "B"), 0.98604006, 0.95030777, 0.91868289, 0.87016125)
	within(t, "R on B", 5e-9, coefficient(s, "R", "B"), 0.00114672, -0.00831217, -0.00356723, -0.01612339)
	within(t, "Y on D", 5e-9, coefficient(s, "Y", "D"), 0, 0, 0.04512706, 0.03726289)
	within(t, "R on B, B", 5e-7, coefficient(s, "R", "B", "B"), 0.222714, 0.202578, 0.189251, 0.167794)
	within(t, "V on 1, 1", 5e-5, coefficient(s, "V", "1", "1"), -396.5663, -383.5862, -394.5251, -373.2136)
	for defines, radius := range map[[2]string]float64{
		{"rule=1", "risk=0"}: 0.900355, {"rule=2", "risk=1"}: 0.908415, {"rule=1", "risk=2"}: 0.914310,
		{"rule=1", "risk=5"}: 0.944694, {"rule=2", "risk=5"}: 0.945240,
	} {
		within(t, defines[0]+" "+defines[1], 5e-7, radii(solve(shared(t, "amaral_switching", defines[:]...), 1))[:1], radius)
	}
	// The reference, which stops after 1,000 iterations, is stable at the first response and not at the second.
	for risk, responses := range map[string][2]float64{"risk=0": {0.04, 0.02}, "risk=5": {0.11, 0.10}} {
		for k, want := range []Status{Determinate, NotFound} {
			m := with(with(shared(t, "amaral_switching", risk), "phi_pi", 1.5), "gamma_tau", responses[k])
			wantStatus(t, must(Solve(m, Options{Iterations: 1000})), want)
			wantStatus(t, solve(m, 1), Determinate)
		}
	}
}

func TestMendoncasCoefficients(t *testing.T) {
	check := func(s *Solution, regime int, by string, want ...float64) {
		t.Helper()
		var got []float64
		for _, name := range []string{"Y", "Pi", "dS", "B"} {
			got = append(got, 100*coefficient(s, name, by)[regime-1])
		}
		within(t, "on "+by, 5e-5, got, want...)
	}
	s := solve(shared(t, "mendonca"), 1)
	within(t, "radius", 5e-7, radii(s)[:1], 0.929066)
	check(s, 1, "e_m", -0.6204, -0.0250, -0.7504, 0.9371)
	check(s, 1, "e_g", 0.1687, 0.0111, -0.1567, 0.0613)
	check(s, 1, "e_istar", -0.2921, 0.0111, 0.1860, 0.5473)
	check(s, 2, "1", 0.0405, -0.0522, 0.1204, -5.0245)
	check(s, 3, "1", 0.1196, -0.1240, 0.2622, -12.4801)
	s = solve(shared(t, "mendonca", "risk=1", "literal=1"), 1)
	within(t, "radius", 5e-7, radii(s)[:1], 0.982289)
	check(s, 1, "e_m", -0.6007, -0.0064, -0.7825, 1.5140)
	check(s, 1, "1", -0.1506, -0.0124, 0.1603, 0.5259)
	check(s, 3, "1", -0.3644, -0.3315, 0.5201, -22.3468)
	if s = solve(shared(t, "mendonca", "risk=5", "literal=1"), 1); s.Stable() {
		t.Errorf("at a probability of 5%%: got %v", s.Status)
	}
}
