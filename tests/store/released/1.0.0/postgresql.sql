--
-- PostgreSQL database dump
--

\restrict CVXbcTifZAWxyKDMPVLsYf9W3uRb0JkgH7iZocCNPPamUupesREIy2Ir6g2GpDt

-- Dumped from database version 16.15
-- Dumped by pg_dump version 16.15

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: alembic_version; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);


--
-- Name: api_keys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.api_keys (
    id character varying(32) NOT NULL,
    digest character varying(64) NOT NULL,
    name character varying(200),
    workspace character varying(200) NOT NULL,
    read_only boolean NOT NULL,
    created_at timestamp with time zone NOT NULL,
    revoked_at timestamp with time zone
);


--
-- Name: batches; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.batches (
    study_id character varying(32) NOT NULL,
    sequence bigint NOT NULL,
    name character varying(200),
    trials bigint NOT NULL,
    failures bigint NOT NULL,
    late_trials bigint NOT NULL,
    late_failures bigint NOT NULL,
    total_trials bigint NOT NULL,
    total_failures bigint NOT NULL,
    verdict character varying(16) NOT NULL,
    outcomes text,
    responses text,
    created_at timestamp with time zone NOT NULL
);


--
-- Name: draws; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.draws (
    study_id character varying(32) NOT NULL,
    "position" bigint NOT NULL,
    handed_out_at timestamp with time zone NOT NULL,
    answered boolean NOT NULL,
    response double precision
);


--
-- Name: growth_events; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.growth_events (
    program_id character varying(32) NOT NULL,
    sequence bigint NOT NULL,
    review character varying(200),
    event text NOT NULL,
    verdict character varying(16) NOT NULL,
    reliability double precision NOT NULL,
    probability_met double precision NOT NULL,
    created_at timestamp with time zone NOT NULL
);


--
-- Name: growth_programs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.growth_programs (
    id character varying(32) NOT NULL,
    workspace character varying(200) NOT NULL,
    name character varying(200),
    design text NOT NULL,
    standing text NOT NULL,
    event_count bigint NOT NULL,
    created_at timestamp with time zone NOT NULL
);


--
-- Name: idempotency_keys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.idempotency_keys (
    workspace character varying(200) NOT NULL,
    route character varying(200) NOT NULL,
    key character varying(255) NOT NULL,
    fingerprint character varying(64) NOT NULL,
    resource_id character varying(32),
    answer text
);


--
-- Name: run_documents; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.run_documents (
    run_id character varying(32) NOT NULL,
    input text NOT NULL,
    result text
);


--
-- Name: runs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.runs (
    id character varying(32) NOT NULL,
    workspace character varying(200) NOT NULL,
    kind character varying(64) NOT NULL,
    name character varying(200),
    status character varying(16) NOT NULL,
    progress double precision NOT NULL,
    seed bigint,
    software_version character varying(64) NOT NULL,
    error text,
    crashes integer NOT NULL,
    lease character varying(32),
    lease_ends_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    started_at timestamp with time zone,
    finished_at timestamp with time zone
);


--
-- Name: studies; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.studies (
    id character varying(32) NOT NULL,
    workspace character varying(200) NOT NULL,
    name character varying(200),
    method character varying(32) NOT NULL,
    design text NOT NULL,
    status character varying(16) NOT NULL,
    verdict character varying(16) NOT NULL,
    trials bigint NOT NULL,
    failures bigint NOT NULL,
    late_trials bigint NOT NULL,
    late_failures bigint NOT NULL,
    batch_count bigint NOT NULL,
    evaluated_by character varying(16),
    draw_count bigint NOT NULL,
    nearest_failure double precision,
    created_at timestamp with time zone NOT NULL,
    closed_at timestamp with time zone
);


--
-- Data for Name: alembic_version; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.alembic_version (version_num) FROM stdin;
0001
\.


--
-- Data for Name: api_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.api_keys (id, digest, name, workspace, read_only, created_at, revoked_at) FROM stdin;
4b8dc40648aa	cf7c71994c9d84fc77fade07ab0079ea4421c39625810cca71b8be54a2e1e2a7	\N	default	f	2026-12-21 04:12:39.755926+00	2026-12-21 04:12:42.194384+00
adaae7d65b8d	270329d36d67a06972563caa781153af2a31128c8ea412a6b980f22cccc3c8b7	\N	default	f	2026-12-21 04:12:43.945562+00	\N
ac1ac034e7e9	af82a2b02d4cdc529ccfe05a8c3ce358c87f777eb0e0798627e6e40a1cac76bc	\N	other	t	2026-12-21 04:12:45.57528+00	\N
\.


--
-- Data for Name: batches; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.batches (study_id, sequence, name, trials, failures, late_trials, late_failures, total_trials, total_failures, verdict, outcomes, responses, created_at) FROM stdin;
06631d1219c75d139f65f5869c4a2e5e	1	\N	200	1	0	0	200	1	inconclusive	\N	\N	2026-12-21 04:12:49.153093+00
06631d1219c75d139f65f5869c4a2e5e	2	Prüfstand ✓	2	0	0	0	202	1	inconclusive	[false,false]	\N	2026-12-21 04:12:49.159144+00
06631d1219c75d139f65f5869c4a2e5e	3	\N	2	0	0	0	204	1	inconclusive	\N	[71.5,0.1]	2026-12-21 04:12:49.162293+00
06631d121a1632f866a324728aa3e279	1	\N	3000000000	7	0	0	3000000000	7	safe	\N	\N	2026-12-21 04:12:49.168345+00
06631d121a1632f866a324728aa3e279	2	\N	3000000000	7	3000000000	7	3000000000	7	safe	\N	\N	2026-12-21 04:12:49.17083+00
06631d121a36b8d1f25074df48387bed	1	\N	3000000000	7	0	0	3000000000	7	safe	\N	\N	2026-12-21 04:12:49.176093+00
06631d121a36b8d1f25074df48387bed	2	\N	3000000000	7	3000000000	7	3000000000	7	safe	\N	\N	2026-12-21 04:12:49.178332+00
06631d121a531c7ddf482f7da879def6	1	\N	3000000000	7	0	0	3000000000	7	safe	\N	\N	2026-12-21 04:12:49.183314+00
06631d121a531c7ddf482f7da879def6	2	\N	3000000000	7	3000000000	7	3000000000	7	safe	\N	\N	2026-12-21 04:12:49.185471+00
06631d121a7006f2f05d158f89a6d5d3	1	\N	1	0	0	0	1	0	inconclusive	[false]	\N	2026-12-21 04:12:49.204726+00
06631d121abd9c937236ce99d6b2c913	1	\N	100	0	0	0	100	0	inconclusive	\N	\N	2026-12-21 04:12:50.516835+00
06631d121abd9c937236ce99d6b2c913	2	\N	100	0	0	0	200	0	inconclusive	\N	\N	2026-12-21 04:12:50.517271+00
06631d121abd9c937236ce99d6b2c913	3	\N	100	0	0	0	300	0	inconclusive	\N	\N	2026-12-21 04:12:50.518366+00
06631d121abd9c937236ce99d6b2c913	4	\N	100	0	0	0	400	0	safe	\N	\N	2026-12-21 04:12:50.518606+00
\.


--
-- Data for Name: draws; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.draws (study_id, "position", handed_out_at, answered, response) FROM stdin;
06631d121a7006f2f05d158f89a6d5d3	0	2026-12-21 04:12:49.194178+00	t	0.5
06631d121a7006f2f05d158f89a6d5d3	1	2026-12-21 04:12:49.194178+00	f	\N
06631d121a7006f2f05d158f89a6d5d3	2	2026-12-21 04:12:49.194178+00	t	\N
06631d121a7006f2f05d158f89a6d5d3	3	2026-12-21 04:12:49.194178+00	f	\N
\.


--
-- Data for Name: growth_events; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.growth_events (program_id, sequence, review, event, verdict, reliability, probability_met, created_at) FROM stdin;
06631d125968a55842d7a5d62abd2f37	1	\N	{"note":null,"kind":"activities","activities":[{"name":"endurance","cost":3.0,"duration":0.0,"detection":[{"concern":"seal","probability":0.9}],"fix_effectiveness":1.0}]}	inconclusive	0.911520313228562	0.59445	2026-12-21 04:12:53.324955+00
06631d125968a55842d7a5d62abd2f37	2	\N	{"note":null,"kind":"plan","selected":["endurance"]}	inconclusive	0.911520313228562	0.59445	2026-12-21 04:12:53.333512+00
06631d125968a55842d7a5d62abd2f37	3	\N	{"note":null,"concerns":[],"classes":[{"name":"solder","distribution":null,"heritage":{"data":{"failures":[3.0,5.0,9.0],"right_censored":[],"observations":[]},"family":"weibull"},"count_prior":{"kind":"poisson","mean":0.5}}],"kind":"new_concerns"}	inconclusive	0.5528650169239859	0.3691	2026-12-21 04:12:53.347611+00
06631d125968a55842d7a5d62abd2f37	4	PDR	{"note":"Prüfung ✓","kind":"review","name":"PDR"}	inconclusive	0.5528650169239859	0.3691	2026-12-21 04:12:53.361533+00
06631d125968a55842d7a5d62abd2f37	5	\N	{"note":null,"name":"endurance","exposed":["seal"],"exposed_counts":[],"kind":"test_result","detection":null,"fix_effectiveness":0.9}	inconclusive	0.5931142490154716	0.5528	2026-12-21 04:12:53.377858+00
06631d125968a55842d7a5d62abd2f37	6	\N	{"note":null,"kind":"elicitation","concerns":[{"name":"seal","probability":0.05}],"classes":[]}	inconclusive	0.5998224543640525	0.58435	2026-12-21 04:12:53.398553+00
\.


--
-- Data for Name: growth_programs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.growth_programs (id, workspace, name, design, standing, event_count, created_at) FROM stdin;
06631d125968a55842d7a5d62abd2f37	default	\N	{"seed":130048137729512,"concerns":[{"name":"seal","distribution":{"family":"weibull","shape":2.0,"scale":2000.0},"heritage":null,"probability":0.4}],"classes":[],"name":null,"requirement":{"time":1000.0,"reliability":0.9},"activities":[],"times":[],"alpha":0.05,"confidence":0.95,"samples":20000}	{"summary":"Inconclusive: reliability at 1000 is 0.599822, and the design meets the required 0.9 with probability 0.5844; removing 'solder' would gain most (0.389).","warnings":[{"code":"extrapolation","message":"No unit in the heritage data of 'solder' is as old as 1000, so the result there rests on the family alone."}],"verdict":"inconclusive","guarantee":"heuristic","at_requirement":{"reliability":0.5998224543640525,"probability_met":0.58435}}	6	2026-12-21 04:12:53.314748+00
\.


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.idempotency_keys (workspace, route, key, fingerprint, resource_id, answer) FROM stdin;
default	/v1/studies/06631d1219c75d139f65f5869c4a2e5e/batches	first	8e9fbb5adcd1f9bb38123f811084013f39785522c0d86552b45df865e3a07f49	06631d1219c75d139f65f5869c4a2e5e	{"sequence":1,"counted":true,"study":{"id":"06631d1219c75d139f65f5869c4a2e5e","created_at":"2026-12-21T04:12:49.144711Z","summary":"No verdict yet against 0.01: 1 of 200 trials failed; 457 more without a failure would make it safe.","warnings":[],"verdict":"inconclusive","guarantee":"anytime_valid","name":"open","status":"open","trials":200,"failures":1,"estimate":0.005,"lower_bound":0.00004771067900760901,"upper_bound":0.0321512866077434,"evidence":{"kind":"anytime","log_e_safe":-0.21737186069040693,"log_e_unsafe":-1.035404968257221},"trials_to_safe":457,"trials_to_verdict":2752,"late_trials":0,"late_failures":0,"batch_count":1,"critical_probability":0.01,"alpha":0.05,"method":{"kind":"anytime"},"max_samples":null,"threshold":80.0,"fails_when":"above","model":null,"seed":null,"evaluated_by":null,"draw_count":0,"nearest_failure":null,"closed_at":null}}
\.


--
-- Data for Name: run_documents; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.run_documents (run_id, input, result) FROM stdin;
06631d121ad066c8012d8ad573a8b7d8	{"study_id":"06631d121abd9c937236ce99d6b2c913","max_samples":1000000000}	{"id":"06631d121abd9c937236ce99d6b2c913","created_at":"2026-12-21T04:12:49.207824Z","summary":"Safe: 0 of 400 trials failed, which shows a failure probability below 0.01, with at most a 5% risk of a wrong verdict.","warnings":[],"verdict":"safe","guarantee":"anytime_valid","name":"service","status":"closed","trials":400,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.00917940042178034,"evidence":{"kind":"anytime","log_e_safe":3.2974392452361894,"log_e_unsafe":-1.876093357493386},"trials_to_safe":null,"trials_to_verdict":null,"late_trials":0,"late_failures":0,"batch_count":4,"critical_probability":0.01,"alpha":0.05,"method":{"kind":"anytime"},"max_samples":null,"threshold":4.3702484382660085,"fails_when":"above","model":{"variables":[{"name":"x","distribution":{"family":"normal","mu":0.0,"sigma":1.0}},{"name":"y","distribution":{"family":"normal","mu":0.0,"sigma":1.0}}],"correlation":null,"expression":"x + y","threshold":4.3702484382660085,"fails_when":"above","safe_radius":null},"seed":1,"evaluated_by":"service","draw_count":0,"nearest_failure":null,"closed_at":"2026-12-21T04:12:50.518606Z"}
06631d122fc13547dade6333d1e32ba1	{"trials":1000,"failures":3,"critical_probability":0.01,"alpha":0.05}	{"summary":"Safe: with 3 failures in 1,000 trials, the failure probability is below 0.01 (upper bound 0.00774, exact binomial test at alpha 0.05).","warnings":[],"verdict":"safe","guarantee":"exact","p_value":0.010072654772014378,"max_failures":4,"attained_alpha":0.028686399999004724,"estimate":0.003,"lower_bound":0.0008181753982218001,"upper_bound":0.0077352447184794604,"trials_needed":null}
06631d1230bff504cb0a50c59a1a5be4	{"critical_probability":0.01,"alpha":0.05,"allowed_failures":null,"acceptable_probability":0.002,"power":0.9}	{"summary":"Run 773 trials with at most 3 failures to show a failure probability below 0.01 at alpha 0.05; at 0.002, 92.9% of such tests pass.","warnings":[],"trials":773,"max_failures":3,"attained_alpha":0.04999477164638976,"attained_power":0.9286430594934447}
06631d1231b8301039e9f3f50e1f8df3	{"trials":1000,"failures":1,"critical_probability":0.01,"alpha":0.05,"seed":98237429725376,"resamples":null}	{"summary":"Safe: with 1 failure in 1,000 trials, the p-value against a failure probability of 0.01 resamples to between 4.31e-05 and 0.0101 (heuristic, at alpha 0.05).","warnings":[{"code":"risk_not_guaranteed","message":"Repeated as trials come in, this test can give a wrong `safe` more often than alpha. A study with the `anytime` method cannot."}],"verdict":"safe","guarantee":"heuristic","p_value":0.0004792444535789233,"p_value_lower":0.00004317124741065824,"p_value_upper":0.010072654772014378,"seed":null}
06631d1232b41653639a5c56fac8ed93	{"critical_probability":0.01,"true_probability":0.004,"sample_sizes":[250,500,1000,1500,2000,3000],"alpha":0.05}	{"summary":"With a failure probability of 0.004, a test of 3,000 trials against 0.01 has a mean p-value of 0.00275 and is safe 98.9% of the time.","warnings":[],"points":[{"trials":250,"mean_p_value":0.2985685499213514,"standard_deviation":0.219782956488235,"p_value_lower":0.08105851616218146,"p_value_upper":0.7581166977648832,"power":0.0},{"trials":500,"mean_p_value":0.1675921087575306,"standard_deviation":0.1747261835717733,"p_value_lower":0.006570483042414632,"p_value_upper":0.6159621318214527,"power":0.4054634229990752},{"trials":1000,"mean_p_value":0.06575818828515745,"standard_deviation":0.10209455466312865,"p_value_lower":0.0004792444535789233,"p_value_upper":0.331687263199164,"power":0.6288371967148207},{"trials":1500,"mean_p_value":0.02837083435821717,"standard_deviation":0.05919224702045783,"p_value_lower":0.00003711899000984072,"p_value_upper":0.11724569449364976,"power":0.8476517214324223},{"trials":2000,"mean_p_value":0.012760385105347716,"standard_deviation":0.03441116153930907,"p_value_lower":0.000015872835031293704,"p_value_upper":0.0651777236686629,"power":0.9365883630330971},{"trials":3000,"mean_p_value":0.002750850744131188,"standard_deviation":0.011780304781224446,"p_value_lower":4.783825259414111e-7,"p_value_upper":0.01259463332920002,"power":0.9885568682258735}]}
06631d1233b73eeb7b253d0b2c5da322	{"critical_probability":0.01,"alpha":0.05,"method":{"kind":"anytime"},"batch_size":100,"max_samples":20000,"true_probabilities":[0.001,0.0025,0.005,0.0075,0.01,0.015,0.02]}	{"summary":"In batches of 100 up to 20,000 trials, the anytime method calls a system of the critical probability 0.01 safe 3.55% of the time, against an alpha of 0.05.","warnings":[],"guarantee":"anytime_valid","attained_alpha":0.0354966318246868,"points":[{"true_probability":0.001,"safe":0.9999999303806894,"unsafe":6.961931064177043e-8,"inconclusive":6.4265916410968565e-21,"expected_trials":541.0711462005988},{"true_probability":0.0025,"safe":0.9999938536694644,"unsafe":6.1463305357876376e-6,"inconclusive":5.8741517418048016e-21,"expected_trials":892.0966658176928},{"true_probability":0.005,"safe":0.9998113491225428,"unsafe":0.00018857807193045997,"inconclusive":7.280552879037153e-8,"expected_trials":2533.864670345262},{"true_probability":0.0075,"safe":0.7701789292477187,"unsafe":0.0018043591130395592,"inconclusive":0.22801671163925016,"expected_trials":11488.446490046794},{"true_probability":0.01,"safe":0.0354966318246868,"unsafe":0.022524769068872796,"inconclusive":0.9419785991064221,"expected_trials":18968.95631015507},{"true_probability":0.015,"safe":0.0026130979936540163,"unsafe":0.9970701847244675,"inconclusive":0.0003167172818809105,"expected_trials":3852.987071962327},{"true_probability":0.02,"safe":0.00031649327152308103,"unsafe":0.9996835067284756,"inconclusive":1.2973540416034547e-17,"expected_trials":1119.6266743942529}]}
06631d1234c1f48cb08cfddcee8ba9f0	{"distribution":{"family":"weibull","shape":1.8,"scale":1000.0},"times":[100.0,500.0,1000.0],"probabilities":[0.01,0.1],"age":400.0}	{"summary":"This weibull distribution has median 815.774 and mean 889.287; a unit that works at 400 fails by 1000 with probability 0.5542.","warnings":[],"points":[{"time":100.0,"pdf":0.00028079502017205887,"cdf":0.015723998494309017,"reliability":0.984276001505691,"hazard":0.0002852807746430005,"cumulative_hazard":0.01584893192461114,"average_hazard":0.00015848931924611142,"conditional_reliability":1.0,"conditional_unreliability":0.0},{"time":500.0,"pdf":0.0007757649778279871,"cdf":0.24961929062937852,"reliability":0.7503807093706214,"hazard":0.0010338285194973313,"cumulative_hazard":0.2871745887492588,"average_hazard":0.0005743491774985176,"conditional_reliability":0.9093777729705546,"conditional_unreliability":0.09062222702944549},{"time":1000.0,"pdf":0.0006621829941085961,"cdf":0.6321205588285577,"reliability":0.36787944117144233,"hazard":0.0017999999999999997,"cumulative_hazard":1.0,"average_hazard":0.001,"conditional_reliability":0.44582887427201245,"conditional_unreliability":0.5541711257279875}],"quantiles":[{"probability":0.01,"time":77.642644569107},{"probability":0.1,"time":286.4463355827144}],"median":815.7737013868215,"mean":889.2867324522127,"variance":261352.8283757596,"standard_deviation":511.22678761559393,"skewness":0.7787352606893675,"excess_kurtosis":0.5568797749582437}
06631d1235bb1fbbb79c2409c4ab5aa2	{"function":"hazard","times":[0.0,100.0,1000.0,2000.0],"values":[0.001,0.0001,0.0001,0.002]}	{"summary":"By this table of the hazard, reliability goes from 1 at 0 to 0.302704 at 2000.","warnings":[],"points":[{"time":0.0,"pdf":0.001,"cdf":0.0,"reliability":1.0,"hazard":0.001,"cumulative_hazard":0.0,"average_hazard":0.001},{"time":100.0,"pdf":0.00009464851479534839,"cdf":0.05351485204651613,"reliability":0.9464851479534838,"hazard":0.0001,"cumulative_hazard":0.055,"average_hazard":0.00055},{"time":1000.0,"pdf":0.00008650222931107414,"cdf":0.13497770688925873,"reliability":0.8650222931107413,"hazard":0.0001,"cumulative_hazard":0.14500000000000002,"average_hazard":0.00014500000000000003},{"time":2000.0,"pdf":0.0006054079083642857,"cdf":0.6972960458178571,"reliability":0.30270395418214285,"hazard":0.002,"cumulative_hazard":1.195,"average_hazard":0.0005975}]}
06631d1236b989a23ba3d05928a252f2	{"data":{"failures":[410.0,465.0,480.0,512.0,530.0,547.0,588.0,603.0,655.0,1290.0],"right_censored":[],"observations":[]},"max_points":100000}	{"summary":"10 of 10 units failed; the exact failure times run from 410 to 1290 with median 538.5, and the box-plot rule flags 1 of them and Chauvenet's 1.","warnings":[],"unit_count":10,"failure_count":10,"censored_count":0,"statistics":{"count":10,"mean":608.0,"standard_deviation":250.07021236267047,"minimum":410.0,"lower_whisker":410.0,"lower_quartile":488.0,"median":538.5,"upper_quartile":599.25,"upper_whisker":655.0,"maximum":1290.0},"outliers":{"box_plot":[1290.0],"chauvenet":[1290.0]},"ranks":[{"time":410.0,"rank":1.0,"probability":0.0673076923076923},{"time":465.0,"rank":2.0,"probability":0.16346153846153846},{"time":480.0,"rank":3.0,"probability":0.25961538461538464},{"time":512.0,"rank":4.0,"probability":0.3557692307692308},{"time":530.0,"rank":5.0,"probability":0.4519230769230769},{"time":547.0,"rank":6.0,"probability":0.5480769230769231},{"time":588.0,"rank":7.0,"probability":0.6442307692307693},{"time":603.0,"rank":8.0,"probability":0.7403846153846154},{"time":655.0,"rank":9.0,"probability":0.8365384615384615},{"time":1290.0,"rank":10.0,"probability":0.9326923076923076}],"stem_and_leaf":{"leaf_unit":10.0,"stems":[{"stem":"4","leaves":"168","count":3},{"stem":"5","leaves":"1348","count":4},{"stem":"6","leaves":"05","count":2},{"stem":"7","leaves":"","count":0},{"stem":"8","leaves":"","count":0},{"stem":"9","leaves":"","count":0},{"stem":"10","leaves":"","count":0},{"stem":"11","leaves":"","count":0},{"stem":"12","leaves":"9","count":1}]}}
06631d1237bf2cdbba7da5b726a8e908	{"data":{"failures":[120.0,340.0,340.0,510.0,700.0,880.0],"right_censored":[400.0,650.0],"observations":[{"lower":1000.0,"upper":null,"count":3,"entry":null}]},"confidence":0.95,"max_points":100000}	{"summary":"6 of 11 units failed; the Kaplan-Meier survival is 0.374026 at 880, and the median life is 700.","warnings":[{"code":"no_value","message":"median_upper is null where the upper bound does not reach 0.5."}],"method":"kaplan_meier","unit_count":11,"failure_count":6,"censored_count":5,"end_time":1000.0,"points":[{"time":120.0,"start":120.0,"at_risk":11,"failures":1,"survival":0.9090909090909091,"unreliability":0.09090909090909091,"standard_error":0.08667841720414476,"lower":0.5080802057699294,"upper":0.9866738226678231,"cumulative_hazard":0.09090909090909091},{"time":340.0,"start":340.0,"at_risk":10,"failures":2,"survival":0.7272727272727273,"unreliability":0.27272727272727276,"standard_error":0.13428162652290843,"lower":0.3707874002122261,"upper":0.9028330768067131,"cumulative_hazard":0.2909090909090909},{"time":510.0,"start":510.0,"at_risk":7,"failures":1,"survival":0.6233766233766234,"unreliability":0.37662337662337664,"standard_error":0.150000054760544,"lower":0.277484727627729,"upper":0.8401076365180759,"cumulative_hazard":0.43376623376623374},{"time":700.0,"start":700.0,"at_risk":5,"failures":1,"survival":0.4987012987012987,"unreliability":0.5012987012987014,"standard_error":0.16381440651036913,"lower":0.17287174482552464,"upper":0.7589735296722256,"cumulative_hazard":0.6337662337662338},{"time":880.0,"start":880.0,"at_risk":4,"failures":1,"survival":0.37402597402597404,"unreliability":0.625974025974026,"standard_error":0.16356261740879846,"lower":0.09527616548512685,"upper":0.6627377813595988,"cumulative_hazard":0.8837662337662338}],"median":700.0,"median_lower":340.0,"median_upper":null}
06631d1238ca2dea7277ac7a649dbe2f	{"seed":94181457699592,"data":{"failures":[160.0,340.0,370.0,455.0,590.0,640.0,870.0],"right_censored":[],"observations":[{"lower":1000.0,"upper":null,"count":53,"entry":null}]},"families":["weibull","lognormal"],"method":"mle","regression":"time_on_probability","criterion":"aic","bounds":"likelihood_ratio","confidence":0.95,"times":[],"probabilities":[0.01],"goodness_of_fit":false,"resamples":1000,"requirement":{"time":100.0,"reliability":0.9},"alpha":null}	{"summary":"Safe: with 7 of 60 units failed, the plausible families put the reliability at 100 at least 0.95197 (weibull) at a one-sided risk of 0.05, against a required 0.9.","warnings":[{"code":"extrapolation","message":"The data reach from a first failure by 160 to an oldest unit at 1000. Outside that, the answer rests on the family alone: time 100."},{"code":"optimistic_bounds","message":"With fewer than 200 failures (here 7), `likelihood_ratio` bounds miss the truth more often than stated, mostly by overstating early life."}],"verdict":"safe","guarantee":"approximate","at_requirement":{"alpha":0.05,"demonstrated_reliability":0.9519795482640766,"demonstrated_time":355.7938159053831,"checks":[{"family":"lognormal","estimate":0.9958443019679416,"lower":0.9583408795734767,"upper":0.9999352690511487,"verdict":"safe"},{"family":"weibull","estimate":0.9930079075617044,"lower":0.9519795482640766,"upper":0.9996781887348013,"verdict":"safe"}]},"best":"lognormal","method":"mle","criterion":"aic","bounds":"likelihood_ratio","confidence":0.95,"unit_count":60,"failure_count":7,"candidates":[{"family":"lognormal","status":"ok","reason":null,"distribution":{"family":"lognormal","mu":8.773044124308102,"sigma":1.5792480224016372},"log_likelihood":-69.43471601386683,"aic":142.86943202773367,"aicc":143.07995834352315,"bic":147.05812115217788,"weight":0.5888773991371345,"plausible":true,"parameters":[{"name":"mu","estimate":8.773044124308102,"standard_error":0.7708770655086611,"lower":7.768283800146077,"upper":11.442841226973528},{"name":"sigma","estimate":1.5792480224016372,"standard_error":0.5238179398555232,"lower":0.9028151516611902,"upper":3.4027566477922724}],"quantiles":[{"probability":0.01,"estimate":163.88481685341029,"lower":20.61329697055026,"upper":376.3575147307491}],"reliability":[],"resamples_without_estimate":null,"goodness_of_fit":null},{"family":"weibull","status":"ok","reason":null,"distribution":{"family":"weibull","shape":1.2511612633893412,"scale":5266.193074063554},"log_likelihood":-69.79404255603092,"aic":143.58808511206183,"aicc":143.7986114278513,"bic":147.77677423650604,"weight":0.41112260086286534,"plausible":true,"parameters":[{"name":"shape","estimate":1.2511612633893412,"standard_error":0.4640189802110529,"lower":0.545251662276954,"upper":2.3899800283775896},{"name":"scale","estimate":5266.193074063554,"standard_error":3666.752814796813,"lower":2166.2734243346385,"upper":60828.556727562565}],"quantiles":[{"probability":0.01,"estimate":133.26762431687013,"lower":8.58222462272121,"upper":379.14101806037326}],"reliability":[],"resamples_without_estimate":null,"goodness_of_fit":null}],"average":{"quantiles":[{"probability":0.01,"estimate":151.76445722311112,"lower":8.58222462272121,"upper":379.14101806037326}],"reliability":[],"curve":[{"time":100.0,"reliability":0.9946781961225764,"unreliability":0.005321803877423465},{"time":102.3292992280754,"reliability":0.9944871771456968,"unreliability":0.005512822854303053},{"time":104.71285480508996,"reliability":0.9942895435852689,"unreliability":0.005710456414731071},{"time":107.15193052376063,"reliability":0.9940850868565333,"unreliability":0.005914913143466536},{"time":109.64781961431846,"reliability":0.9938735928892916,"unreliability":0.006126407110708271},{"time":112.20184543019633,"reliability":0.9936548420305379,"unreliability":0.006345157969461961},{"time":114.81536214968826,"reliability":0.9934286089471325,"unreliability":0.006571391052867339},{"time":117.48975549395291,"reliability":0.9931946625285861,"unreliability":0.006805337471413736},{"time":120.2264434617413,"reliability":0.9929527657900296,"unreliability":0.007047234209970248},{"time":123.02687708123815,"reliability":0.9927026757754445,"unreliability":0.007297324224555382},{"time":125.89254117941674,"reliability":0.9924441434612308,"unreliability":0.00755585653876914},{"time":128.82495516931343,"reliability":0.992176913660191,"unreliability":0.007823086339808813},{"time":131.82567385564073,"reliability":0.9919007249260112,"unreliability":0.008099275073988669},{"time":134.89628825916537,"reliability":0.9916153094583184,"unreliability":0.008384690541681429},{"time":138.0384264602885,"reliability":0.9913203930084011,"unreliability":0.008679606991598816},{"time":141.25375446227542,"reliability":0.9910156947856735,"unreliability":0.008984305214326378},{"time":144.54397707459273,"reliability":0.990700927364973,"unreliability":0.00929907263502696},{"time":147.91083881682073,"reliability":0.9903757965947744,"unreliability":0.00962420340522555},{"time":151.35612484362085,"reliability":0.9900400015064125,"unreliability":0.009959998493587368},{"time":154.8816618912482,"reliability":0.9896932342244004,"unreliability":0.01030676577559952},{"time":158.4893192461114,"reliability":0.9893351798779338,"unreliability":0.010664820122066022},{"time":162.181009735893,"reliability":0.9889655165136756,"unreliability":0.011034483486324333},{"time":165.95869074375608,"reliability":0.9885839150099087,"unreliability":0.011416084990091118},{"time":169.82436524617447,"reliability":0.9881900389921561,"unreliability":0.01180996100784383},{"time":173.78008287493753,"reliability":0.9877835447503559,"unreliability":0.012216455249643965},{"time":177.82794100389225,"reliability":0.9873640811576929,"unreliability":0.012635918842306934},{"time":181.97008586099835,"reliability":0.9869312895911768,"unreliability":0.013068710408823056},{"time":186.20871366628674,"reliability":0.9864848038540667,"unreliability":0.013515196145933214},{"time":190.54607179632472,"reliability":0.9860242501002375,"unreliability":0.01397574989976233},{"time":194.98445997580447,"reliability":0.9855492467605866,"unreliability":0.014450753239413196},{"time":199.52623149688787,"reliability":0.9850594044715772,"unreliability":0.014940595528422659},{"time":204.1737944669529,"reliability":0.9845543260060184,"unreliability":0.015445673993981422},{"time":208.9296130854039,"reliability":0.984033606206181,"unreliability":0.015966393793818968},{"time":213.7962089502232,"reliability":0.9834968319193463,"unreliability":0.016503168080653635},{"time":218.7761623949552,"reliability":0.9829435819358915,"unreliability":0.01705641806410845},{"time":223.8721138568339,"reliability":0.982373426930008,"unreliability":0.017626573069991908},{"time":229.0867652767773,"reliability":0.9817859294031565,"unreliability":0.018214070596843438},{"time":234.4228815319922,"reliability":0.9811806436303583,"unreliability":0.018819356369641622},{"time":239.88329190194904,"reliability":0.9805571156094257,"unreliability":0.019442884390574205},{"time":245.47089156850305,"reliability":0.9799148830132335,"unreliability":0.020085116986766374},{"time":251.188643150958,"reliability":0.9792534751451344,"unreliability":0.020746524854865445},{"time":257.0395782768864,"reliability":0.9785724128976228,"unreliability":0.021427587102377143},{"time":263.0267991895383,"reliability":0.9778712087143504,"unreliability":0.022128791285649457},{"time":269.1534803926916,"reliability":0.9771493665556017,"unreliability":0.022850633444398142},{"time":275.4228703338167,"reliability":0.9764063818673328,"unreliability":0.023593618132667186},{"time":281.8382931264454,"reliability":0.9756417415538835,"unreliability":0.02435825844611626},{"time":288.40315031266067,"reliability":0.9748549239544742,"unreliability":0.025145076045525676},{"time":295.12092266663865,"reliability":0.9740453988235924,"unreliability":0.02595460117640751},{"time":301.9951720402016,"reliability":0.97321262731539,"unreliability":0.026787372684609765},{"time":309.0295432513591,"reliability":0.9723560619722013,"unreliability":0.027643938027798628},{"time":316.2277660168379,"reliability":0.9714751467172996,"unreliability":0.02852485328270029},{"time":323.5936569296282,"reliability":0.9705693168520175,"unreliability":0.029430683147982344},{"time":331.13112148259114,"reliability":0.9696379990573494,"unreliability":0.030362000942650465},{"time":338.84415613920254,"reliability":0.968680611400167,"unreliability":0.03131938859983294},{"time":346.7368504525317,"reliability":0.967696563344178,"unreliability":0.0323034366558219},{"time":354.8133892335755,"reliability":0.9666852557657655,"unreliability":0.03331474423423441},{"time":363.07805477010135,"reliability":0.9656460809748462,"unreliability":0.03435391902515366},{"time":371.5352290971726,"reliability":0.9645784227408974,"unreliability":0.03542157725910236},{"time":380.1893963205612,"reliability":0.9634816563243036,"unreliability":0.03651834367569627},{"time":389.0451449942806,"reliability":0.9623551485131817,"unreliability":0.037644851486818266},{"time":398.1071705534972,"reliability":0.9611982576658543,"unreliability":0.03880174233414559},{"time":407.3802778041127,"reliability":0.9600103337591446,"unreliability":0.03998966624085533},{"time":416.86938347033544,"reliability":0.9587907184426765,"unreliability":0.041209281557323355},{"time":426.5795188015926,"reliability":0.9575387450993766,"unreliability":0.04246125490062319},{"time":436.515832240166,"reliability":0.9562537389123804,"unreliability":0.04374626108761944},{"time":446.6835921509631,"reliability":0.9549350169385605,"unreliability":0.0450649830614394},{"time":457.0881896148751,"reliability":0.9535818881889058,"unreliability":0.04641811181109413},{"time":467.7351412871982,"reliability":0.9521936537159947,"unreliability":0.04780634628400514},{"time":478.63009232263835,"reliability":0.9507696067088193,"unreliability":0.049230393291180605},{"time":489.77881936844625,"reliability":0.9493090325952339,"unreliability":0.05069096740476594},{"time":501.1872336272724,"reliability":0.9478112091523208,"unreliability":0.052188790847679176},{"time":512.8613839913647,"reliability":0.9462754066249781,"unreliability":0.05372459337502174},{"time":524.8074602497726,"reliability":0.9447008878530642,"unreliability":0.05529911214693567},{"time":537.0317963702527,"reliability":0.9430869084074424,"unreliability":0.05691309159255757},{"time":549.5408738576245,"reliability":0.9414327167353034,"unreliability":0.058567283264696554},{"time":562.3413251903492,"reliability":0.9397375543151594,"unreliability":0.06026244568484042},{"time":575.439937337157,"reliability":0.938000655821933,"unreliability":0.0619993441780668},{"time":588.8436553555889,"reliability":0.9362212493025881,"unreliability":0.06377875069741175},{"time":602.5595860743578,"reliability":0.9343985563627837,"unreliability":0.0656014436372162},{"time":616.5950018614822,"reliability":0.9325317923650569,"unreliability":0.06746820763494298},{"time":630.9573444801933,"reliability":0.9306201666390764,"unreliability":0.06937983336092343},{"time":645.6542290346556,"reliability":0.928662882704541,"unreliability":0.07133711729545887},{"time":660.6934480075961,"reliability":0.926659138507333,"unreliability":0.07334086149266698},{"time":676.0829753919818,"reliability":0.9246081266695746,"unreliability":0.07539187333042528},{"time":691.8309709189364,"reliability":0.9225090347542763,"unreliability":0.07749096524572356},{"time":707.9457843841378,"reliability":0.9203610455453015,"unreliability":0.07963895445469832},{"time":724.43596007499,"reliability":0.9181633373434241,"unreliability":0.08183666265657565},{"time":741.3102413009175,"reliability":0.915915084279292,"unreliability":0.08408491572070781},{"time":758.5775750291838,"reliability":0.9136154566441614,"unreliability":0.08638454335583849},{"time":776.2471166286917,"reliability":0.9112636212393147,"unreliability":0.08873637876068523},{"time":794.3282347242815,"reliability":0.9088587417451233,"unreliability":0.0911412582548765},{"time":812.8305161640994,"reliability":0.9063999791107709,"unreliability":0.09360002088922892},{"time":831.7637711026711,"reliability":0.9038864919657056,"unreliability":0.09611350803429428},{"time":851.1380382023766,"reliability":0.9013174370539441,"unreliability":0.0986825629460559},{"time":870.9635899560808,"reliability":0.8986919696924108,"unreliability":0.10130803030758903},{"time":891.2509381337458,"reliability":0.89600924425455,"unreliability":0.10399075574544987},{"time":912.0108393559096,"reliability":0.8932684146805073,"unreliability":0.10673158531949262},{"time":933.254300796991,"reliability":0.890468635015244,"unreliability":0.10953136498475588},{"time":954.992586021436,"reliability":0.887609059976001,"unreliability":0.11239094002399877},{"time":977.2372209558107,"reliability":0.8846888455505961,"unreliability":0.1153111544494037},{"time":1000.0,"reliability":0.8817071496280985,"unreliability":0.11829285037190133}]},"band":[{"time":100.0,"estimate":0.9958443019679416,"lower":0.9652695465648388,"upper":0.9998872736721766,"unreliability":0.0041556980320583406,"unreliability_lower":0.00011272632782337803,"unreliability_upper":0.03473045343516126},{"time":112.20184543019633,"estimate":0.9948597596548426,"lower":0.9621447824329861,"upper":0.9998181385595678,"unreliability":0.005140240345157332,"unreliability_lower":0.00018186144043214674,"unreliability_upper":0.03785521756701397},{"time":125.89254117941674,"estimate":0.9936727683695549,"lower":0.9587550292247788,"upper":0.9997113086975634,"unreliability":0.006327231630445104,"unreliability_lower":0.0002886913024365703,"unreliability_upper":0.04124497077522115},{"time":141.25375446227542,"estimate":0.9922492810809319,"lower":0.9550761608176007,"upper":0.9995491212122969,"unreliability":0.007750718919068051,"unreliability_lower":0.00045087878770315876,"unreliability_upper":0.044923839182399276},{"time":158.4893192461114,"estimate":0.9905512228682974,"lower":0.9510808803438991,"upper":0.9993072768607836,"unreliability":0.009448777131702593,"unreliability_lower":0.0006927231392164409,"unreliability_upper":0.04891911965610083},{"time":177.82794100389225,"estimate":0.9885363647281449,"lower":0.9467381703032446,"upper":0.9989532200625518,"unreliability":0.01146363527185515,"unreliability_lower":0.0010467799374482172,"unreliability_upper":0.053261829696755345},{"time":199.526231496888,"estimate":0.9861582692211638,"lower":0.9420122740868926,"upper":0.9984445948234392,"unreliability":0.01384173077883626,"unreliability_lower":0.0015554051765608768,"unreliability_upper":0.057987725913107344},{"time":223.8721138568339,"estimate":0.983366323125166,"lower":0.9368617584619308,"upper":0.9977281080670092,"unreliability":0.016633676874833938,"unreliability_lower":0.0022718919329908363,"unreliability_upper":0.06313824153806917},{"time":251.188643150958,"estimate":0.9801058720742278,"lower":0.931238047365717,"upper":0.9967393199322551,"unreliability":0.019894127925772165,"unreliability_lower":0.003260680067744894,"unreliability_upper":0.06876195263428289},{"time":281.8382931264454,"estimate":0.9763184713426951,"lower":0.9250835683443676,"upper":0.9954040944814773,"unreliability":0.023681528657304832,"unreliability_lower":0.004595905518522728,"unreliability_upper":0.07491643165563239},{"time":316.2277660168379,"estimate":0.9719422653980246,"lower":0.9183292903892821,"upper":0.9936426398862115,"unreliability":0.028057734601975297,"unreliability_lower":0.0063573601137885015,"unreliability_upper":0.08167070961071782},{"time":354.8133892335755,"estimate":0.9669125065453265,"lower":0.9108913960851717,"upper":0.9913770404128862,"unreliability":0.033087493454673544,"unreliability_lower":0.008622959587113723,"unreliability_upper":0.08910860391482825},{"time":398.1071705534973,"estimate":0.9611622198957895,"lower":0.9026669877579905,"upper":0.9885425520057274,"unreliability":0.038837780104210455,"unreliability_lower":0.011457447994272613,"unreliability_upper":0.0973330122420095},{"time":446.6835921509631,"estimate":0.9546230180243777,"lower":0.8935278634184242,"upper":0.9851010915554084,"unreliability":0.04537698197562232,"unreliability_lower":0.014898908444591625,"unreliability_upper":0.10647213658157578},{"time":501.1872336272724,"estimate":0.9472260640945114,"lower":0.8833126389239153,"upper":0.9810519632663864,"unreliability":0.05277393590548865,"unreliability_lower":0.01894803673361358,"unreliability_upper":0.11668736107608473},{"time":562.3413251903492,"estimate":0.9389031770192215,"lower":0.8718162480663665,"upper":0.9764326597108045,"unreliability":0.061096822980778405,"unreliability_lower":0.023567340289195493,"unreliability_upper":0.12818375193363357},{"time":630.9573444801933,"estimate":0.9295880665459247,"lower":0.858776943659466,"upper":0.9713062889389147,"unreliability":0.07041193345407522,"unreliability_lower":0.028693711061085286,"unreliability_upper":0.14122305634053403},{"time":707.945784384138,"estimate":0.9192176801864335,"lower":0.8438626027429785,"upper":0.9657420352998933,"unreliability":0.0807823198135665,"unreliability_lower":0.034257964700106634,"unreliability_upper":0.15613739725702155},{"time":794.3282347242815,"estimate":0.907733637895813,"lower":0.8266627016133752,"upper":0.9597998807069918,"unreliability":0.0922663621041869,"unreliability_lower":0.04020011929300809,"unreliability_upper":0.17333729838662482},{"time":891.2509381337458,"estimate":0.8950837245960238,"lower":0.8066993323128338,"upper":0.9535246481608072,"unreliability":0.10491627540397605,"unreliability_lower":0.04647535183919278,"unreliability_upper":0.19330066768716622},{"time":1000.0,"estimate":0.8812234053271971,"lower":0.7834781255994477,"upper":0.9469468112333141,"unreliability":0.11877659467280278,"unreliability_lower":0.053053188766685896,"unreliability_upper":0.21652187440055226}],"seed":null}
06631d123ab87a05e3b1ab1325caffbe	{"data":{"failures":[],"right_censored":[1500.0,1500.0,1800.0,2000.0,2000.0,2400.0,2400.0,3000.0],"observations":[]},"shape":2.0,"alpha":0.05,"times":[],"probabilities":[0.1],"requirement":{"time":500.0,"reliability":0.95}}	{"summary":"With 0 of 8 units failed and an assumed Weibull shape of 2, the reliability at 500 is at least 0.97955 at 95% confidence, against a required 0.95: safe.","warnings":[{"code":"no_value","message":"An estimate, bound or distribution is null where no unit failed, none is known to have run, or the value is out of range."}],"verdict":"safe","guarantee":"approximate","unit_count":8,"failure_count":0,"scale":{"estimate":null,"lower":3479.0638621923595,"upper":null},"distribution":null,"lower_distribution":{"family":"weibull","shape":2.0,"scale":3479.0638621923595},"reliability":[],"quantiles":[{"estimate":null,"lower":1129.2792403560575,"upper":null,"probability":0.1}],"at_requirement":{"time":500.0,"estimate":null,"lower":0.9795573189034537,"upper":1.0},"additional_units":0,"sensitivity":[{"shape":1.0,"lower":0.913718355660574,"verdict":"inconclusive"},{"shape":1.5,"lower":0.9574838368489793,"verdict":"safe"},{"shape":2.0,"lower":0.9795573189034537,"verdict":"safe"},{"shape":3.0,"lower":0.9955109287461852,"verdict":"safe"},{"shape":4.0,"lower":0.9990641679027592,"verdict":"safe"}]}
06631d123bb725ab410b4b0521ef0a70	{"requirement":{"time":1000.0,"reliability":0.95},"shape":2.0,"alpha":0.05,"units":12,"test_time":null,"allowed_failures":null,"acceptable_reliability":null,"power":null}	{"summary":"Testing 12 units to 2206.13, with none failing, shows a reliability of 0.95 at 1000 with 95% confidence, if the Weibull shape is 2.","warnings":[{"code":"shape_sensitive","message":"If the shape is 1.5, not 2, a design that just misses the requirement passes with probability 0.13. A test to the required time does not depend on the shape."}],"units":12,"test_time":2206.127353801976,"max_failures":0,"total_time":26473.52824562371,"critical_probability":0.2209221919455559,"attained_alpha":0.05,"attained_power":null,"alternatives":[{"units":12,"test_time":2206.127353801976,"max_failures":0,"total_time":26473.52824562371,"critical_probability":0.2209221919455559,"attained_alpha":0.05,"attained_power":null},{"units":12,"test_time":2839.3383617143945,"max_failures":1,"total_time":34072.06034057273,"critical_probability":0.3386806684340379,"attained_alpha":0.04999999999999613,"attained_power":null},{"units":12,"test_time":3352.3330220808025,"max_failures":2,"total_time":40227.99626496963,"critical_probability":0.4381054351153114,"attained_alpha":0.04999999999999996,"attained_power":null},{"units":12,"test_time":3822.189716563196,"max_failures":3,"total_time":45866.27659875835,"critical_probability":0.527326603560351,"attained_alpha":0.04999999999999487,"attained_power":null},{"units":12,"test_time":4279.519108398215,"max_failures":4,"total_time":51354.229300778585,"critical_probability":0.6091376982290442,"attained_alpha":0.04999999999999436,"attained_power":null},{"units":12,"test_time":4744.092362068425,"max_failures":5,"total_time":56929.1083448211,"critical_probability":0.684762209275548,"attained_alpha":0.04999999999999993,"attained_power":null}],"points":[{"reliability":0.9241782754332583,"pass_probability":0.01},{"reliability":0.95,"pass_probability":0.05},{"reliability":0.9613419139064198,"pass_probability":0.1},{"reliability":0.9728192372981666,"pass_probability":0.2},{"reliability":0.9795964580606683,"pass_probability":0.3},{"reliability":0.9844335868096874,"pass_probability":0.4},{"reliability":0.9882019979131755,"pass_probability":0.5},{"reliability":0.9912917198399924,"pass_probability":0.6},{"reliability":0.9939115780027004,"pass_probability":0.7},{"reliability":0.9961865983761964,"pass_probability":0.8},{"reliability":0.9981976305866326,"pass_probability":0.9},{"reliability":0.9991221354886612,"pass_probability":0.95},{"reliability":0.9998279317257314,"pass_probability":0.99}]}
06631d123cbbf5cfd7b93f98c0ef3490	{"counts":[46,19,11,9,10,14],"interval_width":500.0,"population":1200,"early_failure_end":null}	{"summary":"Of 1,200 units, 109 failed by age 3000, and 3.83% in the early period up to 500, a mean rate of 7.67e-05 per unit of time.","warnings":[],"intervals":[{"start":0.0,"end":500.0,"at_risk":1200,"failures":46,"conditional_probability":0.03833333333333333,"conditional_rate":0.00007666666666666666,"event_rate":0.00007666666666666666,"reliability":0.9616666666666667,"unreliability":0.03833333333333333},{"start":500.0,"end":1000.0,"at_risk":1154,"failures":19,"conditional_probability":0.016464471403812825,"conditional_rate":0.00003292894280762565,"event_rate":0.000031666666666666666,"reliability":0.9458333333333333,"unreliability":0.05416666666666667},{"start":1000.0,"end":1500.0,"at_risk":1135,"failures":11,"conditional_probability":0.009691629955947136,"conditional_rate":0.00001938325991189427,"event_rate":0.000018333333333333333,"reliability":0.9366666666666666,"unreliability":0.06333333333333334},{"start":1500.0,"end":2000.0,"at_risk":1124,"failures":9,"conditional_probability":0.00800711743772242,"conditional_rate":0.00001601423487544484,"event_rate":0.000014999999999999999,"reliability":0.9291666666666667,"unreliability":0.07083333333333333},{"start":2000.0,"end":2500.0,"at_risk":1115,"failures":10,"conditional_probability":0.008968609865470852,"conditional_rate":0.000017937219730941705,"event_rate":0.000016666666666666667,"reliability":0.9208333333333333,"unreliability":0.07916666666666666},{"start":2500.0,"end":3000.0,"at_risk":1105,"failures":14,"conditional_probability":0.012669683257918552,"conditional_rate":0.000025339366515837106,"event_rate":0.000023333333333333336,"reliability":0.9091666666666667,"unreliability":0.09083333333333334}],"early_failure":{"end":500.0,"unreliability":0.03833333333333333,"decay":0.0000781747774160936,"mean_rate":0.00007666666666666666}}
06631d123dc77811ce255e5923679622	{"rate":{"kind":"expression","expression":"t * exp(-(t / 4000)^2)"},"start":2000.0,"end":2500.0,"horizon":null}	{"summary":"A unit that is working at age 2000 fails before age 2500 with probability 0.1312.","warnings":[],"probability":0.13118494373715678,"reliability":0.8688150562628432,"points":[{"time":2000.0,"probability":0.0},{"time":2025.0,"probability":0.006269327739156664},{"time":2050.0,"probability":0.012576496482680525},{"time":2075.0,"probability":0.01892028372593927},{"time":2100.0,"probability":0.025299466216147103},{"time":2125.0,"probability":0.03171282033818613},{"time":2150.0,"probability":0.03815912249807517},{"time":2175.0,"probability":0.044637149503922155},{"time":2200.0,"probability":0.0511456789441987},{"time":2225.0,"probability":0.057683489563177905},{"time":2250.0,"probability":0.06424936163337924},{"time":2275.0,"probability":0.07084207732486682},{"time":2300.0,"probability":0.07746042107125027},{"time":2325.0,"probability":0.08410317993224024},{"time":2350.0,"probability":0.09076914395261353},{"time":2375.0,"probability":0.0974571065174456},{"time":2400.0,"probability":0.10416586470347174},{"time":2425.0,"probability":0.11089421962644046},{"time":2450.0,"probability":0.11764097678432721},{"time":2475.0,"probability":0.12440494639627787},{"time":2500.0,"probability":0.13118494373715678}]}
06631d123ec4d2d89d07047c906a8227	{"seed":1,"model":{"variables":[{"name":"strength","distribution":{"family":"normal","mu":420.0,"sigma":30.0}},{"name":"load","distribution":{"family":"gumbel","location":230.0,"scale":22.0}}],"correlation":null,"expression":"load - strength","threshold":0.0,"fails_when":"above","safe_radius":null},"samples":100000,"critical_probability":0.001,"alpha":0.05}	{"summary":"Safe against 0.001: 43 of 100,000 draws failed, so the failure probability is between 0.000328 and 0.000554 at risk 0.05 a side.","warnings":[],"verdict":"safe","guarantee":"exact","p_value":1.0495058184706672e-10,"trials":100000,"failures":43,"estimate":0.00043,"standard_error":0.00006556028523427884,"lower_bound":0.0003281314670148844,"upper_bound":0.0005544554977987022,"outside_probability":1.0,"points":[{"trials":10,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.2588655508930523},{"trials":13,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.20581666518655065},{"trials":16,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.17074972298248092},{"trials":20,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.13910834066826522},{"trials":26,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.10883035576078483},{"trials":33,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.08678118929147495},{"trials":41,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.07046111727016408},{"trials":52,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.055982180126235556},{"trials":66,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.04437517261818431},{"trials":84,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.03503503060494206},{"trials":106,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.027866001245290175},{"trials":134,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.022108162822640928},{"trials":170,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.01746759593929272},{"trials":215,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.013837014635494707},{"trials":273,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.010913390399624176},{"trials":346,"failures":0,"estimate":0.0,"lower_bound":0.0,"upper_bound":0.008620811613261878},{"trials":438,"failures":1,"estimate":0.00228310502283105,"lower_bound":0.00011710112118217382,"upper_bound":0.0107845622690332},{"trials":554,"failures":1,"estimate":0.0018050541516245488,"lower_bound":0.00009258288792463412,"upper_bound":0.008534053085137272},{"trials":702,"failures":1,"estimate":0.0014245014245014246,"lower_bound":0.00007306470156710456,"upper_bound":0.006739648767771952},{"trials":889,"failures":1,"estimate":0.0011248593925759281,"lower_bound":0.000057696079485181306,"upper_bound":0.005324957539925397},{"trials":1125,"failures":1,"estimate":0.0008888888888888889,"lower_bound":0.0000455930000631803,"upper_bound":0.004209758509209675},{"trials":1425,"failures":2,"estimate":0.0014035087719298245,"lower_bound":0.0002494329335938085,"upper_bound":0.004411446116548681},{"trials":1805,"failures":2,"estimate":0.00110803324099723,"lower_bound":0.00019691135353190752,"upper_bound":0.0034838260394075035},{"trials":2285,"failures":2,"estimate":0.00087527352297593,"lower_bound":0.00015554120499985897,"upper_bound":0.0027526819248584597},{"trials":2894,"failures":3,"estimate":0.0010366275051831375,"lower_bound":0.0002826048873625063,"upper_bound":0.0026770181597243863},{"trials":3665,"failures":3,"estimate":0.0008185538881309686,"lower_bound":0.0002231441694000309,"upper_bound":0.002114223577175013},{"trials":4642,"failures":3,"estimate":0.0006462731581214993,"lower_bound":0.00017617311628177255,"upper_bound":0.0016694716182161426},{"trials":5878,"failures":4,"estimate":0.0006805035726437564,"lower_bound":0.0002324784484449831,"upper_bound":0.0015565680409237689},{"trials":7444,"failures":4,"estimate":0.0005373455131649651,"lower_bound":0.00018356641013893683,"upper_bound":0.0012292249964145996},{"trials":9427,"failures":4,"estimate":0.0004243131430996075,"lower_bound":0.00014494927411442445,"upper_bound":0.0009707242224197595},{"trials":11938,"failures":6,"estimate":0.0005025967498743508,"lower_bound":0.00021890400660158738,"upper_bound":0.0009917488690614346},{"trials":15118,"failures":6,"estimate":0.0003968778939013097,"lower_bound":0.0001728549452106517,"upper_bound":0.0007831794868161443},{"trials":19145,"failures":8,"estimate":0.0004178636719770175,"lower_bound":0.0002079465514086388,"upper_bound":0.0007538377650125514},{"trials":24245,"failures":10,"estimate":0.00041245617653124357,"lower_bound":0.00022379070784927748,"upper_bound":0.0006995167579931438},{"trials":30703,"failures":15,"estimate":0.0004885516073347881,"lower_bound":0.0003011772925846188,"upper_bound":0.0007521767921151921},{"trials":38882,"failures":18,"estimate":0.0004629391492207191,"lower_bound":0.0002992414847229393,"upper_bound":0.0006864046820011043},{"trials":49239,"failures":27,"estimate":0.0005483458234326449,"lower_bound":0.00038708041855309484,"upper_bound":0.0007561139006376558},{"trials":62355,"failures":34,"estimate":0.0005452650148344159,"lower_bound":0.00040111810225494806,"upper_bound":0.0007258683889615942},{"trials":78965,"failures":41,"estimate":0.0005192173747862977,"lower_bound":0.00039343890310355095,"upper_bound":0.0006736314978549783},{"trials":100000,"failures":43,"estimate":0.00043,"lower_bound":0.0003281314670148844,"upper_bound":0.0005544554977987022}],"first_failures":[{"index":434,"inputs":{"strength":318.7948543900068,"load":326.00788324304517},"response":7.213028853038395},{"index":1250,"inputs":{"strength":345.159811350449,"load":377.4726848710012},"response":32.312873520552216},{"index":2643,"inputs":{"strength":421.42919258778295,"load":426.02691348583346},"response":4.597720898050511},{"index":5496,"inputs":{"strength":444.40981360319734,"load":477.1661819161576},"response":32.75636831296026},{"index":11022,"inputs":{"strength":410.1303088465708,"load":416.03374678417606},"response":5.903437937605247},{"index":11370,"inputs":{"strength":401.04735397021483,"load":416.48233453346796},"response":15.434980563253134},{"index":15568,"inputs":{"strength":406.68432159054333,"load":407.9384469945418},"response":1.2541254039984437},{"index":15670,"inputs":{"strength":389.7067962873993,"load":393.75501273057165},"response":4.04821644317235},{"index":22523,"inputs":{"strength":392.1071344617367,"load":399.4939592410076},"response":7.38682477927091},{"index":22930,"inputs":{"strength":402.1415996647808,"load":435.41824209879996},"response":33.27664243401915}],"seed":1}
06631d123fc338cff3cdedd47f96df35	{"sample_size":50,"reliability":0.95,"target_reliability":0.9,"target_second_reliability":0.9}	{"summary":"A reliability of 0.95 from 50 samples meets the target of 0.9 with a heuristic confidence of 0.8856.","warnings":[],"second_reliability":0.8856463184031211,"guarantee":"heuristic","max_second_reliability":0.9983886047284323,"required_reliability":0.9527513764978309,"required_sample_size":14,"points":[{"reliability":0.6902943725152286,"second_reliability":0.000019490194013605872},{"reliability":0.6980370132023479,"second_reliability":0.00003423379763939666},{"reliability":0.7057796538894672,"second_reliability":0.000059350995312419024},{"reliability":0.7135222945765864,"second_reliability":0.00010154871310872331},{"reliability":0.7212649352637057,"second_reliability":0.00017144721331643933},{"reliability":0.729007575950825,"second_reliability":0.000285580566247473},{"reliability":0.7367502166379444,"second_reliability":0.0004692433722301084},{"reliability":0.7444928573250637,"second_reliability":0.0007604389331557009},{"reliability":0.7522354980121829,"second_reliability":0.0012152033420168259},{"reliability":0.7599781386993022,"second_reliability":0.00191456421862758},{"reliability":0.7677207793864215,"second_reliability":0.002973318726705411},{"reliability":0.7754634200735407,"second_reliability":0.004550655281856532},{"reliability":0.78320606076066,"second_reliability":0.006862368457989589},{"reliability":0.7909487014477793,"second_reliability":0.010194004479190187},{"reliability":0.7986913421348986,"second_reliability":0.014913719043456258},{"reliability":0.806433982822018,"second_reliability":0.021482953250041487},{"reliability":0.8141766235091372,"second_reliability":0.030462304194589424},{"reliability":0.8219192641962565,"second_reliability":0.04250930736075234},{"reliability":0.8296619048833758,"second_reliability":0.05836444124277561},{"reliability":0.837404545570495,"second_reliability":0.0788217429576038},{"reliability":0.8451471862576143,"second_reliability":0.10468123658537651},{"reliability":0.8528898269447336,"second_reliability":0.13668213357661974},{"reliability":0.8606324676318529,"second_reliability":0.17541855725597635},{"reliability":0.8683751083189721,"second_reliability":0.22124325133988917},{"reliability":0.8761177490060914,"second_reliability":0.274168946222804},{"reliability":0.8838603896932107,"second_reliability":0.33378104368790223},{"reliability":0.8916030303803301,"second_reliability":0.3991780308826045},{"reliability":0.8993456710674493,"second_reliability":0.4689564170980129},{"reliability":0.9070883117545686,"second_reliability":0.5412540197143914},{"reliability":0.9148309524416879,"second_reliability":0.6138586226415914},{"reliability":0.9225735931288072,"second_reliability":0.6843787471508257},{"reliability":0.9303162338159264,"second_reliability":0.7504609289555313},{"reliability":0.9380588745030457,"second_reliability":0.8100259313652733},{"reliability":0.9458015151901651,"second_reliability":0.8614878263095288},{"reliability":0.9535441558772844,"second_reliability":0.903917824962544},{"reliability":0.9612867965644036,"second_reliability":0.9371210568200778},{"reliability":0.9690294372515229,"second_reliability":0.9616091321249896},{"reliability":0.9767720779386422,"second_reliability":0.9784717706182682},{"reliability":0.9845147186257615,"second_reliability":0.9891723160016179},{"reliability":0.9922573593128807,"second_reliability":0.9953087415559296},{"reliability":1.0,"second_reliability":0.9983886047284323}]}
06631d1240c0b031148148688469ef3c	{"responses":[412.0,398.0,431.0,405.0,420.0,389.0,416.0,427.0,402.0,409.0,395.0,423.0,414.0,407.0,418.0],"threshold":370.0,"fails_when":"below","target_reliability":0.8,"target_second_reliability":0.9,"alpha":0.05}	{"summary":"Safe, by a heuristic: the normal fit to 15 responses, of which 0 failed, gives a reliability of 0.999805, which meets 0.8 with confidence 0.988 against 0.9 wanted.","warnings":[{"code":"risk_not_guaranteed","message":"This `safe` trusts a fitted tail, and can be wrong more often than the second reliability suggests. The exact test of the counts also gives safe."}],"verdict":"safe","guarantee":"heuristic","best":"normal","distribution":{"family":"normal","mu":411.06666666666666,"sigma":11.57852418152772},"first_reliability":0.9998050270109634,"second_reliability":0.9879824058289557,"max_second_reliability":0.9880855968576472,"required_sample_size":7,"binomial_test":{"trials":15,"failures":0,"p_value":0.03518437208883203,"lower_bound":0.0,"upper_bound":0.18103627252208468,"verdict":"safe"},"candidates":[{"family":"normal","status":"ok","reason":null,"distribution":{"family":"normal","mu":411.06666666666666,"sigma":11.57852418152772},"aic":120.04271655291194,"first_reliability":0.9998050270109634,"second_reliability":0.9879824058289557},{"family":"gamma","status":"ok","reason":null,"distribution":{"family":"gamma","shape":1256.1346830571113,"scale":0.32724728662601643},"aic":120.08593708185468,"first_reliability":0.9998721898983738,"second_reliability":0.9880180180834524},{"family":"lognormal","status":"ok","reason":null,"distribution":{"family":"lognormal","mu":6.018357308042126,"sigma":0.028243291310344993},"aic":120.11189547745849,"first_reliability":0.9998974045253987,"second_reliability":0.9880313699624066},{"family":"weibull","status":"ok","reason":null,"distribution":{"family":"weibull","shape":39.691457166360536,"scale":416.6229092341216},"aic":120.57773129687602,"first_reliability":0.9910403109788384,"second_reliability":0.9827144968526453},{"family":"gev","status":"ok","reason":null,"distribution":{"family":"gev","location":407.76419637736666,"scale":12.168454561236802,"shape":-0.42038511200521655},"aic":121.37021892219484,"first_reliability":0.9993156563255546,"second_reliability":0.9877208296727122},{"family":"exponential","status":"ok","reason":null,"distribution":{"family":"exponential","rate":0.0024326954265325986},"aic":212.56266222031655,"first_reliability":0.40653009925932954,"second_reliability":0.0004258402157424158}]}
06631d1241caa02dca7a0fd21e90bb6c	{"seed":1,"method":"monte_carlo","design_variables":[{"name":"x1","lower":0.0,"upper":10.0,"scatter":{"family":"normal","mu":0.0,"sigma":0.3}},{"name":"x2","lower":0.0,"upper":10.0,"scatter":{"family":"normal","mu":0.0,"sigma":0.3}}],"variables":[],"correlation":null,"objective":"x2 - x1","constraints":[{"name":"g1","expression":"1 - x1^2*x2/20","threshold":0.0,"fails_when":"above","target_reliability":0.9,"target_second_reliability":0.95},{"name":"g2","expression":"1 - (x1+x2-5)^2/30 - (x1-x2-12)^2/120","threshold":0.0,"fails_when":"above","target_reliability":0.9,"target_second_reliability":0.95},{"name":"g3","expression":"1 - 80/(x1^2 + 8*x2 + 5)","threshold":0.0,"fails_when":"above","target_reliability":0.9,"target_second_reliability":0.95}],"samples":null,"check_samples":null,"demonstrate":true,"starts":16,"alpha":0.05}	{"summary":"The best monte_carlo design, x1 = 6.91548, x2 = 2.59635, has objective -4.31913 with g2, g3 active; on fresh draws the lowest reliability is 0.90398 (g2), and every constraint is shown to be met.","warnings":[],"status":"optimal","reason":null,"design":[{"name":"x1","value":6.915477271837668,"at_bound":false},{"name":"x2","value":2.5963521452176352,"at_bound":false}],"objective":-4.319125126620033,"closest_design":null,"constraints":[{"name":"g1","active":false,"satisfied":true,"margin":4.070266634475141,"reliability":1.0,"reliability_lower":0.9999700431259806,"reliability_upper":1.0,"verdict":"safe","best":null,"first_reliability":null,"second_reliability":null,"binomial_test":null},{"name":"g2","active":true,"satisfied":true,"margin":3.0039681351290426e-6,"reliability":0.90398,"reliability_lower":0.902433876283088,"reliability_upper":0.905508786309474,"verdict":"safe","best":null,"first_reliability":null,"second_reliability":null,"binomial_test":null},{"name":"g3","active":true,"satisfied":true,"margin":8.37193361746813e-7,"reliability":0.90558,"reliability_lower":0.9040453185247238,"reliability_upper":0.9070972748620154,"verdict":"safe","best":null,"first_reliability":null,"second_reliability":null,"binomial_test":null}],"verdict":"safe","guarantee":"exact","samples":100000,"check_samples":100000,"seed":1}
06631d1247d6691d481483be246d80da	{"seed":1,"concerns":[{"name":"seal wear","distribution":{"family":"weibull","shape":2.0,"scale":4000.0},"heritage":null,"probability":0.4},{"name":"connector fretting","distribution":{"family":"exponential","rate":0.0001},"heritage":null,"probability":0.3}],"classes":[{"name":"solder joints","distribution":{"family":"lognormal","mu":9.5,"sigma":1.2},"heritage":null,"count_prior":{"kind":"poisson","mean":1.5}}],"tests":[{"name":"vibration","exposed":["connector fretting"],"exposed_counts":[],"detection":[{"concern":"connector fretting","probability":0.8},{"concern":"solder joints","probability":0.5}],"fix_effectiveness":0.9}],"times":[500.0,1000.0,2000.0],"horizon":null,"fault_numbers":[],"requirement":{"time":1000.0,"reliability":0.95},"alpha":0.05,"confidence":0.95,"samples":20000}	{"summary":"Inconclusive: reliability at 1000 is 0.955396, and the design meets the required 0.95 with probability 0.5381; removing 'seal wear' would gain most (0.0237).","warnings":[],"verdict":"inconclusive","guarantee":"heuristic","at_requirement":{"reliability":0.9553964165223158,"probability_met":0.53805},"points":[{"time":500.0,"reliability":0.9866607928305982,"unreliability":0.013339207169401882,"lower":0.936481979195658,"upper":1.0,"expected_realized":0.013397733200567877,"all_realized":0.25971253210488554},{"time":1000.0,"reliability":0.9553964165223158,"unreliability":0.04460358347768427,"lower":0.8500160902253981,"upper":1.0,"expected_realized":0.045284865224461776,"all_realized":0.2712980321790208},{"time":2000.0,"reliability":0.8576977799312382,"unreliability":0.1423022200687618,"lower":0.6376281516217733,"upper":1.0,"expected_realized":0.14917546103825008,"all_realized":0.3115734260107813}],"never_fails":0.2550779384801479,"horizon":2000.0,"fault_times":{"first":{"probability":0.7449220615198519,"conditional_mean":10704.735746329385,"restricted_mean":1892.9123020378483,"points":[{"time":500.0,"probability":0.013339207169401878},{"time":1000.0,"probability":0.04460358347768427},{"time":2000.0,"probability":0.14230222006876178}]},"kth":[],"last":{"probability":0.7449220615198521,"conditional_mean":25809.58074175867,"restricted_mean":1959.4590364478286,"points":[{"time":500.0,"probability":0.004634593624737615},{"time":1000.0,"probability":0.016220093698872895},{"time":2000.0,"probability":0.05649548753063338}]}},"concerns":[{"name":"seal wear","probability":0.4,"distribution":null},{"name":"connector fretting","probability":0.09999999999999998,"distribution":null}],"classes":[{"name":"solder joints","probability":0.5276334472589853,"distribution":null,"expected_count":0.75,"count_probabilities":[0.4723665527410147,0.3542749145557611,0.1328530929584104,0.033213273239602596,0.006227488732425486,0.0009341233098638239,0.00011676541373297796,0.000012510580042819054,1.1728668790142853e-6,9.773890658452398e-8,7.330417993839298e-9,4.99801226852679e-10,3.123757667829253e-11,1.8021678852861104e-12],"fault_times":{"first":{"probability":0.5276334472589851,"conditional_mean":21684.634327985954,"restricted_mean":1970.7580750001066,"points":[{"time":500.0,"probability":0.0023165630694443906},{"time":1000.0,"probability":0.011467572498613292},{"time":2000.0,"probability":0.04167551698345494}]},"kth":[],"last":{"probability":0.5276334472589853,"conditional_mean":34041.16014352525,"restricted_mean":1985.8147749888462,"points":[{"time":500.0,"probability":0.0010968077356152128},{"time":1000.0,"probability":0.005479736970459725},{"time":2000.0,"probability":0.02054222827450647}]}}}],"ranking_time":1000.0,"ranking":[{"name":"seal wear","gain":0.02372888116344972},{"name":"solder joints","gain":0.011083174781709055},{"name":"connector fretting","gain":0.009179150142323443}],"seed":1}
06631d1248ccdfc5c06611d996b440ba	{"concerns":[{"name":"seal","distribution":{"family":"weibull","shape":2.0,"scale":2000.0},"heritage":null,"probability":0.4},{"name":"connector","distribution":{"family":"exponential","rate":0.0002},"heritage":null,"probability":0.3}],"classes":[],"tests":[],"target_reliability":0.95,"budget":null,"max_duration":null,"required":[],"excluded":[],"frontier_steps":0,"max_seconds":10.0,"activities":[{"name":"vibration","cost":12.0,"duration":0.0,"detection":[{"concern":"seal","probability":0.2},{"concern":"connector","probability":0.8}],"fix_effectiveness":1.0},{"name":"endurance","cost":30.0,"duration":0.0,"detection":[{"concern":"seal","probability":0.9},{"concern":"connector","probability":0.3}],"fix_effectiveness":1.0},{"name":"teardown","cost":5.0,"duration":0.0,"detection":[{"concern":"seal","probability":0.5}],"fix_effectiveness":1.0}],"mission_time":1000.0}	{"summary":"The cheapest plan has 2 activities costing 17 in all, with a forecast reliability of 0.954117 at 1000.","warnings":[],"selected":["vibration","teardown"],"cost":17.0,"duration":0.0,"reliability":0.9541168979846386,"unreliability":0.045883102015361395,"status":"optimal","gap":0.0,"baseline_reliability":0.8619511330086429,"residual_concerns":[{"name":"seal","escape_probability":0.4,"unreliability":0.035391874708575216},{"name":"connector","escape_probability":0.19999999999999996,"unreliability":0.010876154815321087}],"blocking_concerns":[],"frontier":[]}
06631d1249c1edca177faa929a79d9e8	{"failure_times":[3.0,11.0,24.0,52.0,70.0,118.0,190.0,245.0,371.0,480.0,665.0,810.0,1120.0,1490.0,1835.0],"end_time":2000.0,"intervals":[],"confidence":0.95,"target_mtbf":400.0,"max_points":100000}	{"summary":"At test time 2000 the MTBF is 324.4 (95% bounds 159.6 to 771.7), and reliability is improving (shape 0.411); on this course the MTBF reaches 400 after a further 854.9.","warnings":[],"data_kind":"time_terminated","failures":15,"end_time":2000.0,"shape":0.41105975390416033,"shape_lower":0.23006702384482056,"shape_upper":0.6437091918429132,"unbiased_shape":0.3836557703105496,"growth_rate":0.5889402460958397,"coefficient":0.6594330070784525,"coefficient_lower":0.1253640231311584,"coefficient_upper":3.468713590737109,"instantaneous_mtbf":324.3648449330322,"instantaneous_mtbf_lower":159.6121133524232,"instantaneous_mtbf_upper":771.7315857879229,"cumulative_mtbf":133.33333333333334,"trend":{"method":"chi_square","statistic":72.98209010993224,"degrees_of_freedom":30,"p_value":0.00003828638766602283,"direction":"improving","laplace_score":-3.361257383777683},"goodness_of_fit":{"method":"cramer_von_mises","statistic":0.026240085975848013,"p_value":0.9626018699065046},"duane":{"growth_rate":0.5886915850473282,"initial_mtbf":1.30442038213108,"instantaneous_mtbf":278.31624852000357},"projection":{"total_time":2854.889677859846,"additional_time":854.889677859846,"cautious_total_time":26356.350691219493},"points":[{"time":3.0,"failures":1,"expected_failures":1.0358479883186398,"cumulative_mtbf":3.0,"instantaneous_mtbf":7.045637094724177},{"time":11.0,"failures":2,"expected_failures":1.767035612512565,"cumulative_mtbf":5.5,"instantaneous_mtbf":15.144063604312258},{"time":24.0,"failures":3,"expected_failures":2.435117797181406,"cumulative_mtbf":8.0,"instantaneous_mtbf":23.976528837958423},{"time":52.0,"failures":4,"expected_failures":3.346189973352021,"cumulative_mtbf":13.0,"instantaneous_mtbf":37.8048737612945},{"time":70.0,"failures":5,"expected_failures":3.7810831465573407,"cumulative_mtbf":14.0,"instantaneous_mtbf":45.03776748334446},{"time":118.0,"failures":6,"expected_failures":4.686385271742069,"cumulative_mtbf":19.666666666666668,"instantaneous_mtbf":61.25464961164486},{"time":190.0,"failures":7,"expected_failures":5.699996327059721,"cumulative_mtbf":27.142857142857142,"instantaneous_mtbf":81.09126348648049},{"time":245.0,"failures":8,"expected_failures":6.327915979637444,"cumulative_mtbf":30.625,"instantaneous_mtbf":94.18905125832529},{"time":371.0,"failures":9,"expected_failures":7.504761385699996,"cumulative_mtbf":41.22222222222222,"instantaneous_mtbf":120.2630083277429},{"time":480.0,"failures":10,"expected_failures":8.342976967013051,"cumulative_mtbf":48.0,"instantaneous_mtbf":139.96364203999238},{"time":665.0,"failures":11,"expected_failures":9.539355905123827,"cumulative_mtbf":60.45454545454545,"instantaneous_mtbf":169.58898275664015},{"time":810.0,"failures":12,"expected_failures":10.345031502324652,"cumulative_mtbf":67.5,"instantaneous_mtbf":190.47950047569904},{"time":1120.0,"failures":13,"expected_failures":11.819020649044369,"cumulative_mtbf":86.15384615384616,"instantaneous_mtbf":230.53218860885687},{"time":1490.0,"failures":14,"expected_failures":13.290454959695781,"cumulative_mtbf":106.42857142857143,"instantaneous_mtbf":272.73536933980233},{"time":1835.0,"failures":15,"expected_failures":14.478384988862006,"cumulative_mtbf":122.33333333333333,"instantaneous_mtbf":308.3265973259445}]}
06631d124ac0f6a2d11fdfb6bb9c1fbb	{"components":[{"name":"controller","reliability":null,"distribution":{"family":"exponential","rate":2e-6}},{"name":"pump A","reliability":null,"distribution":{"family":"weibull","shape":2.0,"scale":20000.0}},{"name":"pump B","reliability":null,"distribution":{"family":"weibull","shape":2.0,"scale":20000.0}}],"structure":{"kind":"series","parts":[{"kind":"component","name":"controller"},{"kind":"parallel","parts":[{"kind":"component","name":"pump A"},{"kind":"component","name":"pump B"}]}]},"times":[1000.0,4000.0,8760.0],"mission_time":null}	{"summary":"The system has a mean time to failure of 22327.4, and at time 8760 a reliability of 0.952689 (unreliability 0.0473), with 'pump A' the most critical.","warnings":[],"points":[{"time":1000.0,"reliability":0.997995776725906,"unreliability":0.002004223274093962,"hazard":2.0249065873253514e-6},{"time":4000.0,"reliability":0.9905066974316838,"unreliability":0.009493302568316136,"hazard":3.509244125298082e-6},{"time":8760.0,"reliability":0.9526890947387501,"unreliability":0.047310905261249876,"hazard":0.000015019157970918017}],"mttf":22327.42453444204,"mission_time":8760.0,"importance":[{"name":"pump A","reliability":0.8254356264060233,"unreliability":0.17456437359397672,"birnbaum":0.17153264129246168,"criticality":0.6329087958218415},{"name":"pump B","reliability":0.8254356264060233,"unreliability":0.17456437359397672,"birnbaum":0.17153264129246168,"criticality":0.6329087958218415},{"name":"controller","reliability":0.982632582816889,"unreliability":0.017367417183111012,"birnbaum":0.9695272794717426,"criticality":0.3559049365048564}]}
06631d124bc36a2ac8496e27f87adbf1	{"seed":128970758778872,"data":{"failures":[],"right_censored":[5.0],"observations":[]},"families":["normal","lognormal","gamma","weibull","exponential","gev"],"method":"mle","regression":"time_on_probability","criterion":"aic","bounds":"likelihood_ratio","confidence":0.95,"times":[],"probabilities":[],"goodness_of_fit":false,"resamples":1000,"requirement":null,"alpha":null}	\N
06631d124ccac1c2a8d4b1abc8106b4f	{"seed":7,"model":{"variables":[{"name":"x","distribution":{"family":"normal","mu":0.0,"sigma":1.0}},{"name":"y","distribution":{"family":"normal","mu":0.0,"sigma":1.0}}],"correlation":null,"expression":"x + y","threshold":3.289952714266374,"fails_when":"above","safe_radius":null},"samples":100000000000,"critical_probability":null,"alpha":0.05}	\N
06631d125d7a86018ca791d173e14840	{"seed":7,"model":{"variables":[{"name":"x","distribution":{"family":"normal","mu":0.0,"sigma":1.0}},{"name":"y","distribution":{"family":"normal","mu":0.0,"sigma":1.0}}],"correlation":null,"expression":"x + y","threshold":3.289952714266374,"fails_when":"above","safe_radius":null},"samples":20000000,"critical_probability":null,"alpha":0.05}	\N
\.


--
-- Data for Name: runs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.runs (id, workspace, kind, name, status, progress, seed, software_version, error, crashes, lease, lease_ends_at, created_at, started_at, finished_at) FROM stdin;
06631d121ad066c8012d8ad573a8b7d8	default	study-simulation	service	succeeded	1	1	1.0.0	\N	0	a0e39f5edbe616861fa36cbb7adfa662	2026-12-21 04:13:05.480117+00	2026-12-21 04:12:49.21253+00	2026-12-21 04:12:49.217673+00	2026-12-21 04:12:50.521195+00
06631d122fc13547dade6333d1e32ba1	default	binomial-test	\N	succeeded	1	\N	1.0.0	\N	0	2182ce7bae1b3704e831c685e92e89fe	2026-12-21 04:13:05.588751+00	2026-12-21 04:12:50.584898+00	2026-12-21 04:12:50.588738+00	2026-12-21 04:12:50.593595+00
06631d1230bff504cb0a50c59a1a5be4	default	binomial-plan	\N	succeeded	1	\N	1.0.0	\N	0	3e951e505f3c320c7633b116410a0b92	2026-12-21 04:13:05.653991+00	2026-12-21 04:12:50.650113+00	2026-12-21 04:12:50.65398+00	2026-12-21 04:12:50.657662+00
06631d1231b8301039e9f3f50e1f8df3	default	bootstrap-test	\N	succeeded	1	98237429725376	1.0.0	\N	0	dd33d27bbeb35eb05260450f8a3eb25a	2026-12-21 04:13:05.717605+00	2026-12-21 04:12:50.71366+00	2026-12-21 04:12:50.717595+00	2026-12-21 04:12:50.720858+00
06631d1232b41653639a5c56fac8ed93	default	p-value-curve	\N	succeeded	1	\N	1.0.0	\N	0	b1686bd41b2a21b2aafca2db646519cc	2026-12-21 04:13:05.782227+00	2026-12-21 04:12:50.778149+00	2026-12-21 04:12:50.782216+00	2026-12-21 04:12:50.791572+00
06631d1233b73eeb7b253d0b2c5da322	default	operating-characteristics	\N	succeeded	1	\N	1.0.0	\N	0	ca2b6b433ccf4e2920eaa0da1b13a903	2026-12-21 04:13:05.848551+00	2026-12-21 04:12:50.844495+00	2026-12-21 04:12:50.848538+00	2026-12-21 04:12:50.871495+00
06631d1234c1f48cb08cfddcee8ba9f0	default	distribution	\N	succeeded	1	\N	1.0.0	\N	0	d27c853b2ba929eae30c16d9bb833ac1	2026-12-21 04:13:05.916495+00	2026-12-21 04:12:50.912766+00	2026-12-21 04:12:50.916485+00	2026-12-21 04:12:50.920824+00
06631d1235bb1fbbb79c2409c4ab5aa2	default	distribution-table	\N	succeeded	1	\N	1.0.0	\N	0	81c179a130c1b6efd333170dbfee8c28	2026-12-21 04:13:05.980249+00	2026-12-21 04:12:50.976557+00	2026-12-21 04:12:50.980239+00	2026-12-21 04:12:50.985034+00
06631d1236b989a23ba3d05928a252f2	default	describe	\N	succeeded	1	\N	1.0.0	\N	0	9b618ea8f85855edd5fdd5143dc9f2a6	2026-12-21 04:13:06.046289+00	2026-12-21 04:12:51.041691+00	2026-12-21 04:12:51.046277+00	2026-12-21 04:12:51.051495+00
06631d1237bf2cdbba7da5b726a8e908	default	survival	\N	succeeded	1	\N	1.0.0	\N	0	18b75ba3b5f58eecd26b14b6eb0bd47f	2026-12-21 04:13:06.112487+00	2026-12-21 04:12:51.108667+00	2026-12-21 04:12:51.112478+00	2026-12-21 04:12:51.11682+00
06631d1238ca2dea7277ac7a649dbe2f	default	fit	\N	succeeded	1	94181457699592	1.0.0	\N	0	e4bea998ece52f6d31b6f2a822f5d615	2026-12-21 04:13:06.181855+00	2026-12-21 04:12:51.177026+00	2026-12-21 04:12:51.181836+00	2026-12-21 04:12:51.251879+00
06631d123ab87a05e3b1ab1325caffbe	default	weibayes	\N	succeeded	1	\N	1.0.0	\N	0	41eccbd0b42dc7d36a178520416f4310	2026-12-21 04:13:06.308329+00	2026-12-21 04:12:51.303563+00	2026-12-21 04:12:51.308315+00	2026-12-21 04:12:51.313725+00
06631d123bb725ab410b4b0521ef0a70	default	life-test-plan	\N	succeeded	1	\N	1.0.0	\N	0	cd902c7b03a7b147d860714853521d7a	2026-12-21 04:13:06.372423+00	2026-12-21 04:12:51.368755+00	2026-12-21 04:12:51.372412+00	2026-12-21 04:12:51.376694+00
06631d123cbbf5cfd7b93f98c0ef3490	default	life-table	\N	succeeded	1	\N	1.0.0	\N	0	e84ebe7a3a37ab833f09ee3bded344a6	2026-12-21 04:13:06.439526+00	2026-12-21 04:12:51.435523+00	2026-12-21 04:12:51.439515+00	2026-12-21 04:12:51.443082+00
06631d123dc77811ce255e5923679622	default	conditional-failure	\N	succeeded	1	\N	1.0.0	\N	0	a3073501288fc647b7e7219ad1fe7a06	2026-12-21 04:13:06.508391+00	2026-12-21 04:12:51.504008+00	2026-12-21 04:12:51.508377+00	2026-12-21 04:12:51.519527+00
06631d123ec4d2d89d07047c906a8227	default	simulation	\N	succeeded	1	1	1.0.0	\N	0	e4b53a051cafbb2007351001c0b3e094	2026-12-21 04:13:06.572777+00	2026-12-21 04:12:51.568863+00	2026-12-21 04:12:51.572767+00	2026-12-21 04:12:51.586836+00
06631d123fc338cff3cdedd47f96df35	default	sign-test	\N	succeeded	1	\N	1.0.0	\N	0	4ae4610f767abe706f2c7eef3fff2bc7	2026-12-21 04:13:06.637612+00	2026-12-21 04:12:51.633991+00	2026-12-21 04:12:51.637601+00	2026-12-21 04:12:51.647148+00
06631d1240c0b031148148688469ef3c	default	sample-reliability	\N	succeeded	1	\N	1.0.0	\N	0	bc7354a2a2246af780c7371f43974206	2026-12-21 04:13:06.703685+00	2026-12-21 04:12:51.698876+00	2026-12-21 04:12:51.703118+00	2026-12-21 04:12:51.713451+00
06631d1241caa02dca7a0fd21e90bb6c	default	design	\N	succeeded	1	1	1.0.0	\N	0	452e1605efce7eba281f1b80a4fc2d74	2026-12-21 04:13:07.024833+00	2026-12-21 04:12:51.766967+00	2026-12-21 04:12:51.772136+00	2026-12-21 04:12:52.13707+00
06631d1247d6691d481483be246d80da	default	concerns	\N	succeeded	1	1	1.0.0	\N	0	10a960c1d1e2cafdf426a2ac81547408	2026-12-21 04:13:07.16765+00	2026-12-21 04:12:52.163192+00	2026-12-21 04:12:52.167638+00	2026-12-21 04:12:52.183426+00
06631d1248ccdfc5c06611d996b440ba	default	test-portfolio	\N	succeeded	1	\N	1.0.0	\N	0	6c71da73698bbd2f2b01a1b21fa9b754	2026-12-21 04:13:07.230552+00	2026-12-21 04:12:52.226281+00	2026-12-21 04:12:52.230542+00	2026-12-21 04:12:52.235489+00
06631d1249c1edca177faa929a79d9e8	default	crow-amsaa	\N	succeeded	1	\N	1.0.0	\N	0	fb03e82b57dc1b154ac49ac2a376a733	2026-12-21 04:13:07.292322+00	2026-12-21 04:12:52.289014+00	2026-12-21 04:12:52.292309+00	2026-12-21 04:12:52.303724+00
06631d124ac0f6a2d11fdfb6bb9c1fbb	default	system	\N	succeeded	1	\N	1.0.0	\N	0	a338185911409f6a51fe6e57c8d396e2	2026-12-21 04:13:07.358303+00	2026-12-21 04:12:52.354308+00	2026-12-21 04:12:52.358293+00	2026-12-21 04:12:52.368434+00
06631d124bc36a2ac8496e27f87adbf1	default	fit	\N	failed	0	128970758778872	1.0.0	{"title":"Unprocessable Entity","status":422,"code":"no_estimate","detail":"input/data: no candidate has an estimate. normal, lognormal, gamma, weibull, exponential, gev: there are no failures, so no finite estimate exists; use `weibayes` with a known shape, or `binomial-test`","errors":[{"pointer":"/input/data","detail":"no candidate has an estimate. normal, lognormal, gamma, weibull, exponential, gev: there are no failures, so no finite estimate exists; use `weibayes` with a known shape, or `binomial-test`"}]}	0	492120d3d310160f48db7d5c0ad0bcc5	2026-12-21 04:13:07.424914+00	2026-12-21 04:12:52.420475+00	2026-12-21 04:12:52.424901+00	2026-12-21 04:12:52.430948+00
06631d124ccac1c2a8d4b1abc8106b4f	default	simulation	\N	cancelled	0	7	1.0.0	\N	0	965ba392c603f593989315de83d2e405	2026-12-21 04:13:07.492802+00	2026-12-21 04:12:52.487891+00	2026-12-21 04:12:52.492788+00	2026-12-21 04:12:52.497416+00
06631d125d7a86018ca791d173e14840	default	simulation	cut	running	0	7	1.0.0	\N	0	fb3e4b484989a4ed84e89131d32dc219	2026-12-21 04:13:08.586162+00	2026-12-21 04:12:53.581465+00	2026-12-21 04:12:53.586143+00	\N
\.


--
-- Data for Name: studies; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.studies (id, workspace, name, method, design, status, verdict, trials, failures, late_trials, late_failures, batch_count, evaluated_by, draw_count, nearest_failure, created_at, closed_at) FROM stdin;
06631d1219c75d139f65f5869c4a2e5e	default	open	anytime	{"name":"open","critical_probability":0.01,"alpha":0.05,"method":{"kind":"anytime"},"max_samples":null,"threshold":80.0,"fails_when":"above","model":null,"seed":null}	open	inconclusive	204	1	0	0	3	\N	0	\N	2026-12-21 04:12:49.144711+00	\N
06631d121a1632f866a324728aa3e279	default	sprt	sprt	{"name":"sprt","critical_probability":0.01,"alpha":0.05,"method":{"kind":"sprt","acceptable_probability":0.002,"beta":0.1},"max_samples":null,"threshold":null,"fails_when":"above","model":null,"seed":null}	closed	safe	3000000000	7	3000000000	7	2	\N	0	\N	2026-12-21 04:12:49.164873+00	2026-12-21 04:12:49.168345+00
06631d121a36b8d1f25074df48387bed	default	bootstrap	bootstrap	{"name":"bootstrap","critical_probability":0.01,"alpha":0.05,"method":{"kind":"bootstrap"},"max_samples":null,"threshold":null,"fails_when":"above","model":null,"seed":null}	closed	safe	3000000000	7	3000000000	7	2	\N	0	\N	2026-12-21 04:12:49.173193+00	2026-12-21 04:12:49.176093+00
06631d121a531c7ddf482f7da879def6	default	fixed	fixed	{"name":"fixed","critical_probability":0.01,"alpha":0.05,"method":{"kind":"fixed","sample_size":500},"max_samples":null,"threshold":null,"fails_when":"above","model":null,"seed":null}	closed	safe	3000000000	7	3000000000	7	2	\N	0	\N	2026-12-21 04:12:49.180461+00	2026-12-21 04:12:49.183314+00
06631d121a7006f2f05d158f89a6d5d3	default	workers	anytime	{"name":"workers","critical_probability":0.01,"alpha":0.05,"method":{"kind":"anytime"},"max_samples":null,"threshold":4.3702484382660085,"fails_when":"above","model":{"variables":[{"name":"x","distribution":{"family":"normal","mu":0.0,"sigma":1.0}},{"name":"y","distribution":{"family":"normal","mu":0.0,"sigma":1.0}}],"correlation":null,"expression":"x + y","threshold":4.3702484382660085,"fails_when":"above","safe_radius":null},"seed":1}	open	inconclusive	1	0	0	0	1	workers	4	\N	2026-12-21 04:12:49.187989+00	\N
06631d121abd9c937236ce99d6b2c913	default	service	anytime	{"name":"service","critical_probability":0.01,"alpha":0.05,"method":{"kind":"anytime"},"max_samples":null,"threshold":4.3702484382660085,"fails_when":"above","model":{"variables":[{"name":"x","distribution":{"family":"normal","mu":0.0,"sigma":1.0}},{"name":"y","distribution":{"family":"normal","mu":0.0,"sigma":1.0}}],"correlation":null,"expression":"x + y","threshold":4.3702484382660085,"fails_when":"above","safe_radius":null},"seed":1}	closed	safe	400	0	0	0	4	service	0	\N	2026-12-21 04:12:49.207824+00	2026-12-21 04:12:50.518606+00
\.


--
-- Name: alembic_version alembic_version_pkc; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);


--
-- Name: api_keys pk_api_keys; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT pk_api_keys PRIMARY KEY (id);


--
-- Name: batches pk_batches; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batches
    ADD CONSTRAINT pk_batches PRIMARY KEY (study_id, sequence);


--
-- Name: draws pk_draws; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.draws
    ADD CONSTRAINT pk_draws PRIMARY KEY (study_id, "position");


--
-- Name: growth_events pk_growth_events; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.growth_events
    ADD CONSTRAINT pk_growth_events PRIMARY KEY (program_id, sequence);


--
-- Name: growth_programs pk_growth_programs; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.growth_programs
    ADD CONSTRAINT pk_growth_programs PRIMARY KEY (id);


--
-- Name: idempotency_keys pk_idempotency_keys; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT pk_idempotency_keys PRIMARY KEY (workspace, route, key);


--
-- Name: run_documents pk_run_documents; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.run_documents
    ADD CONSTRAINT pk_run_documents PRIMARY KEY (run_id);


--
-- Name: runs pk_runs; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT pk_runs PRIMARY KEY (id);


--
-- Name: studies pk_studies; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.studies
    ADD CONSTRAINT pk_studies PRIMARY KEY (id);


--
-- Name: api_keys uq_api_keys_digest; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT uq_api_keys_digest UNIQUE (digest);


--
-- Name: ix_draws_study_id_answered_position; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_draws_study_id_answered_position ON public.draws USING btree (study_id, answered, "position");


--
-- Name: ix_growth_programs_workspace_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_growth_programs_workspace_id ON public.growth_programs USING btree (workspace, id);


--
-- Name: ix_idempotency_keys_resource_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_idempotency_keys_resource_id ON public.idempotency_keys USING btree (resource_id);


--
-- Name: ix_runs_status_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_runs_status_id ON public.runs USING btree (status, id);


--
-- Name: ix_runs_workspace_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_runs_workspace_id ON public.runs USING btree (workspace, id);


--
-- Name: ix_studies_workspace_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_studies_workspace_id ON public.studies USING btree (workspace, id);


--
-- Name: batches fk_batches_study_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batches
    ADD CONSTRAINT fk_batches_study_id FOREIGN KEY (study_id) REFERENCES public.studies(id) ON DELETE CASCADE;


--
-- Name: draws fk_draws_study_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.draws
    ADD CONSTRAINT fk_draws_study_id FOREIGN KEY (study_id) REFERENCES public.studies(id) ON DELETE CASCADE;


--
-- Name: growth_events fk_growth_events_program_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.growth_events
    ADD CONSTRAINT fk_growth_events_program_id FOREIGN KEY (program_id) REFERENCES public.growth_programs(id) ON DELETE CASCADE;


--
-- Name: run_documents fk_run_documents_run_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.run_documents
    ADD CONSTRAINT fk_run_documents_run_id FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--

\unrestrict CVXbcTifZAWxyKDMPVLsYf9W3uRb0JkgH7iZocCNPPamUupesREIy2Ir6g2GpDt


