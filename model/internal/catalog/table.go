package catalog

// Table has every statement of the two manuals, and a few older ones that files still use.
var Table = []Entry{
	{Names: "var", Form: Declaration, Options: Options{Done: "log", Refused: "deflator log_deflator heterogeneity"}},
	{Names: "varexo parameters", Form: Declaration, Options: Options{Refused: "heterogeneity"}},
	{Names: "varexo_det predetermined_variables model_local_variable varobs var_remove", Form: Declaration},
	{Names: "change_type", Form: Declaration, Options: Options{Done: "var varexo varexo_det parameters"}},
	{Names: "model", Form: Equations, Options: modelOptions},
	{Names: "model_options", Options: modelOptions},
	{Names: "model_remove", Form: Selection},
	{Names: "model_replace", Form: Replacement},
	{Names: "external_function", Options: Options{Done: "name", Steers: "nargs first_deriv_provided second_deriv_provided"},
		Note: "in calibrations and steady states; refused in the model block"},
	{Names: "switching", Options: Options{Done: "gap"}, Note: "Lastro's own: see [switching.md](switching.md)"},
	{Names: "initval", Form: Values, Options: Options{Steers: "all_values_required"}},
	{Names: "endval", Form: Values, Options: Options{Steers: "all_values_required", NotDone: "learnt_in"}},
	{Names: "steady_state_model observation_trends", Form: Values},
	{Names: "homotopy_setup estimated_params_bounds estimated_params_remove", Form: Fields},
	{Names: "steady", Sticky: "nocheck",
		Options: Options{Done: "nocheck", Steers: search + "homotopy_mode homotopy_steps homotopy_force_continue noprint non_zero"}},
	{Names: "check", Options: Options{Steers: search + "qz_zero_threshold"}, Note: "by `estimate check`"},
	{Names: "shocks", Form: Shocks, Options: Options{Done: "overwrite", NotDone: "learnt_in surprise", Refused: "heterogeneity"},
		Note: "deterministic paths get a notice; `skew` is refused"},
	{Names: "heteroskedastic_shocks", Form: Paths, Options: Options{Done: "overwrite"}, Note: "periods are whole numbers, not dates"},
	{Names: "estimated_params", Form: Fields, Options: Options{Done: "overwrite"}, Note: "`skew` and `dsge_prior_weight` are refused"},
	{Names: "estimated_params_init", Form: Fields, Options: Options{Done: "use_calibration"}},
	{Names: "irf_calibration", Form: Bounds, Options: Options{Done: "relative_irf"}, Sticky: "relative_irf"},
	{Names: "moment_calibration", Form: Bounds, Note: "refused under a filter such as `hp_filter`"},
	{Names: "unit_root_vars", Note: "as `diffuse_filter`"},
	{Names: "estimation", Options: estimationOptions, Sticky: estimationOptions[Done] + " ar relative_irf",
		Note: "refused with `order` above 1, `lik_init` above 3, `kalman_algo=5`, or a list for `nobs` or `first_obs`"},
	{Names: "stoch_simul", Options: simulationOptions,
		Sticky: responses + "ar hp_filter one_sided_hp_filter bandpass_filter periods relative_irf loglinear qz_criterium",
		Note:   "after `estimation`, in the report; without one, by `estimate check`, unfiltered"},
	{Names: "shock_decomposition", Sticky: smoother, Options: Options{
		Done: smoother + "parameter_set use_shock_groups", Steers: graphs + tolerances + "colormap", NotDone: "init_state with_epilogue forecast_type forecast",
	}},
	{Names: "plot_shock_decomposition", Options: Options{
		Done:    "use_shock_groups",
		Steers:  graphs + "colormap detail_plot interactive screen_shocks fig_name max_nrows",
		NotDone: "steadystate type write_xls realtime vintage plot_init_date plot_end_date diff flip with_epilogue init2shocks",
	}},
	{Names: "shock_groups", Form: Groups, Options: Options{Done: "name"}},
	{Names: "forecast", Sticky: "conf_sig", Options: Options{Done: "periods conf_sig", Steers: graphs},
		Note: "after `estimation`, by the report's forecast, which starts from the end of the sample and not from `histval`"},
	{Names: "conditional_forecast_paths", Form: Paths},
	{Names: "conditional_forecast", Options: Options{Done: "parameter_set controlled_varexo periods conf_sig", Steers: "replic"}},
	{Names: "plot_conditional_forecast", Options: Options{Steers: "periods"}},
	{Names: "verbatim", Form: Verbatim},
	{Names: "set_param_value get_param_by_name Sigma_e", Form: Function},

	{Class: Steers, Names: "resid model_info print_bytecode_dynamic_model print_bytecode_static_model compilation_setup periods dsample"},
	{Class: Steers, Form: Function, Names: `set_dynare_seed set_dynare_threads dynare_version display_parameter_values
		send_endogenous_variables_to_workspace send_exogenous_variables_to_workspace send_irfs_to_workspace
		clean_current_folder internals search`},

	{Class: NotDone, Names: "calib_smoother", Sticky: smoother + "heteroskedastic_filter"},
	{Class: NotDone, Names: "realtime_shock_decomposition", Sticky: "datafile first_obs nobs kalman_algo"},
	{Class: NotDone, Names: "bvar_density bvar_forecast bvar_irf", Sticky: sample + "presample"},
	{Class: NotDone, Names: "identification", Note: "`estimate check` has a test of its own"},
	{Class: NotDone, Form: Phrase, Names: "model_comparison", Note: "see `estimate compare`"},
	{Class: NotDone, Form: Phrase, Names: "planner_objective"},
	{Class: NotDone, Names: `model_diagnostics sensitivity dynare_sensitivity prior_function posterior_function
		initial_condition_decomposition squeeze_shock_decomposition det_cond_forecast smoother2histval histval_file
		simul perfect_foresight_setup perfect_foresight_solver perfect_foresight_with_expectation_errors_setup
		perfect_foresight_with_expectation_errors_solver extended_path database set_time varexobs
		osr_params evaluate_planner_objective occbin_setup occbin_solver occbin_write_regimes occbin_graph
		sbvar svar svar_global_identification_check ms_estimation ms_simulation ms_compute_mdd ms_compute_probabilities
		ms_irf ms_forecast ms_variance_decomposition rplot dynatype dynasave save_params_and_steady_state
		write_latex_original_model write_latex_dynamic_model write_latex_static_model write_latex_steady_state_model`},
	{Class: NotDone, Form: Block, Names: `histval mshocks shock_paths perfect_foresight_controlled_paths init2shocks generate_irfs
		epilogue optim_weights osr_params_bounds ramsey_constraints svar_identification restrictions
		matched_moments matched_irfs matched_irfs_weights`},
	{Class: NotDone, Form: Function, Names: `write_latex_definitions write_latex_parameter_table write_latex_prior_table
		collect_latex_files prior generate_trace_plots trace_plot mh_autocorrelation_function dplot
		init_plan basic_plan flip_plan get_mean get_irf get_smooth get_update get_shock_stderr_by_name get_shock_skew_by_name`},

	{Class: Refused, Anywhere: true, Names: `ramsey_model ramsey_policy discretionary_policy markov_switching
		var_model trend_component_model var_expectation_model pac_model heterogeneity_dimension
		heterogeneity_load_steady_state heterogeneity_compute_steady_state heterogeneity_solve heterogeneity_simulate`},
	{Class: Refused, Anywhere: true, Form: Phrase, Names: "trend_var log_trend_var"},
	{Class: Refused, Anywhere: true, Form: Block, Names: "occbin_constraints pac_target_info"},
	{Class: Refused, Names: "osr method_of_moments data initval_file load_params_and_steady_state"},
	{Class: Refused, Form: Block, Names: "filter_initial_state deterministic_trends priors"},
	{Class: Refused, Form: Function, Names: "set_shock_stderr_value set_shock_skew_value pac var_expectation rouwenhorst"},
	{Class: Refused, Form: Function, Names: "std corr", Note: "in `std(e).prior(...)`; so too `NAME.prior`, `NAME.options` and `NAME.subsamples`"},
}
