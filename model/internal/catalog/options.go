package catalog

// Options that several commands share.
const (
	sample   = " datafile xls_sheet xls_range first_obs nobs prefilter "
	smoother = sample + " loglinear diffuse_filter kalman_algo "
	graphs   = " nograph graph nodisplay graph_format tex noprint print "
	search   = " solve_algo maxit tolf tolx markowitz fsolve_options "
	solvers  = ` solve_algo aim_solver dr dr_cycle_reduction_tol dr_cycle_reduction_maxiter dr_logarithmic_reduction_tol
		dr_logarithmic_reduction_maxiter qz_zero_threshold sylvester sylvester_fixed_point_tol k_order_solver pruning `
	tolerances = ` kalman_tol diffuse_kalman_tol use_univariate_filters_if_singularity_is_detected
		use_univariate_smoother_if_singularity_is_detected `
	responses      = " irf irf_shocks conditional_variance_decomposition "
	otherResponses = " relative_irf analytical_girf irf_in_percent emas_girf stderr_multiples diagonal_only "
	emas           = " emas_drop emas_tolf emas_max_iter "
)

var modelOptions = Options{
	Done: "linear",
	Steers: `use_dll block bytecode cutoff mfs static_mfs no_static differentiate_forward_vars parallel_local_files
		balanced_growth_test_tol`,
	Refused: "heterogeneity",
}

var estimationOptions = Options{
	Done: smoother + responses + `presample logdata lik_init conditional_likelihood heteroskedastic_filter endogenous_prior
		prior_trunc qz_criterium nocheck order mode_file mh_replic mh_nblocks mh_drop mh_conf_sig conf_sig forecast
		bayesian_irf smoother moments_varendo consider_all_endogenous consider_only_observed`,
	Steers: graphs + solvers + tolerances + emas + `dirname plot_priors posterior_nograph posterior_graph irf_plot_threshold
		nodecomposition selected_variables_only smoother_redux frequentist_smoother no_posterior_kernel_density constant noconstant
		mode_compute additional_optimizer_steps optim silent_optimizer cova_compute use_penalized_objective_for_hessian
		analytic_derivation analytic_derivation_mode huge_number mode_check mode_check_neighbourhood_size
		mode_check_symmetric_plots mode_check_number_of_points no_init_estimation_check_first_obs
		fast_kalman_filter keep_kalman_algo_if_singularity_is_detected rescale_prediction_error_covariance
		lyapunov lyapunov_fixed_point_tol lyapunov_doubling_tol lyapunov_complex_threshold
		posterior_sampling_method posterior_sampler_options proposal_distribution mcmc_jumping_covariance mh_jscale
		mh_tune_jscale mh_tune_guess mh_init_scale mh_init_scale_factor mh_mode mh_posterior_mode_estimation
		use_pct sub_draws posterior_max_subsample_draws nodiagnostic taper_steps geweke_interval brooks_gelman_plotrows raftery_lewis_qrs
		dsge_varlag skewed_kalman_prune_tol skewed_kalman_rank_deficiency_transform skewed_kalman_mvnlogcdf
		number_of_particles filter_algorithm resampling resampling_threshold resampling_method proposal_approximation
		distribution_approximation cpf_weights nonlinear_filter_initialization particle_filter_options`,
	NotDone: otherResponses + `ar contemporaneous_correlation filtered_vars filter_step_ahead filter_covariance
		updated_covariance filter_decomposition smoothed_state_uncertainty consider_all_endogenous_and_auxiliary
		raftery_lewis_diagnostics load_mh_file load_results_after_load_mh mh_recover mh_initialize_from_previous_mcmc
		mh_initialize_from_previous_mcmc_directory mh_initialize_from_previous_mcmc_record mh_initialize_from_previous_mcmc_prior`,
	Refused: "dsge_var partial_information estimate_initial_states_endogenous_prior",
}

var simulationOptions = Options{
	Done: responses + "order ar hp_filter loglinear qz_criterium",
	Steers: graphs + solvers + emas + `nocorr nodecomposition nofunctions nomoments nomodelsummary irf_plot_threshold
		dr_display_tol drop replic simul_replic filtered_theoretical_moments_grid hp_ngrid dr_algo simul_algo simul_seed linear`,
	NotDone: otherResponses + "periods simul one_sided_hp_filter bandpass_filter spectral_density contemporaneous_correlation",
	Refused: "partial_information",
}

// OptionFields gives, for each field of options_ that is not named as its option, that option.
var OptionFields = map[string]string{
	"mh_nblck": "mh_nblocks", "steadystate.nocheck": "nocheck", "forecasts.conf_sig": "conf_sig",
	"conditional_likelihood.status": "conditional_likelihood", "TeX": "tex", "MCMC_jumping_covariance": "mcmc_jumping_covariance",
}

// RefusedFields are those of options_ that no option sets, and that would change the result.
const RefusedFields = `Harvey_scale_factor prior_restrictions endogenous_prior_restrictions varobs trend_coeffs dataset
	occbin logged_steady_state initialize_estimated_parameters_with_the_prior_mode ramsey_policy discretionary_policy`
