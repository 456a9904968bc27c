--
-- PostgreSQL database dump
--

\restrict 66U7sFbKHBiw1prBe7ttTuKdHB0M0Ztu9WyGklODRPGnb1BhEbrESEPzaWX9Ge0

-- Dumped from database version 18.6
-- Dumped by pg_dump version 18.6

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET transaction_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: announce_job(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.announce_job() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
DECLARE
    announcement text;
BEGIN
    -- Nobody waits for a job that has ended, and retention deletes them by the thousand.
    IF OLD.status NOT IN ('queued', 'running') THEN
        RETURN NULL;
    END IF;
    announcement := json_build_object(
        'job_id', OLD.id,
        'experiment_id', OLD.experiment_id,
        'before', OLD.status,
        'after', coalesce(NEW.status, 'deleted'),
        'retried', coalesce(NEW.attempts > OLD.attempts AND NEW.attempts > 1, false),
        'waited', CASE WHEN OLD.started_at IS NULL
                  THEN extract(epoch FROM NEW.started_at - NEW.created_at) END,
        'ran', extract(epoch FROM NEW.finished_at - NEW.started_at)
    )::text;
    PERFORM pg_notify('cutoff_jobs', announcement);
    INSERT INTO job_changes (change) VALUES (announcement);
    RETURN NULL;
END $$;


--
-- Name: deliver_job_end(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.deliver_job_end() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    INSERT INTO webhook_deliveries (webhook_id, type, data)
    SELECT id, 'job.ended', jsonb_build_object(
        'id', NEW.id, 'instance_id', NEW.instance_id, 'status', NEW.status,
        'labels', coalesce(NEW.labels, '{}'), 'error', NEW.error, 'result', NEW.summary)
    FROM webhooks
    WHERE owner = NEW.owner AND enabled AND 'job.ended' = ANY(events) AND coalesce(NEW.labels, '{}') @> labels
    FOR KEY SHARE;
    RETURN NULL;
END $$;


--
-- Name: wait_for_webhook(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.wait_for_webhook() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    NEW.next_attempt_at := greatest(
        NEW.next_attempt_at, (SELECT paused_until FROM webhooks WHERE id = NEW.webhook_id));
    RETURN NEW;
END $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: alembic_version; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);


--
-- Name: experiments; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.experiments (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    format smallint NOT NULL,
    name text NOT NULL,
    design text NOT NULL,
    run_count integer NOT NULL,
    cancelled boolean DEFAULT false NOT NULL,
    idempotency_key text,
    fingerprint text,
    ended_at timestamp with time zone
);


--
-- Name: instances; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.instances (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    "position" text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    format smallint NOT NULL,
    name text,
    variable_count integer NOT NULL,
    constraint_count integer NOT NULL,
    content bytea NOT NULL,
    is_stored_alone boolean DEFAULT true NOT NULL
);
ALTER TABLE ONLY public.instances ALTER COLUMN content SET STORAGE EXTERNAL;


--
-- Name: job_changes; Type: TABLE; Schema: public; Owner: -
--

CREATE UNLOGGED TABLE public.job_changes (
    transaction xid8 DEFAULT pg_current_xact_id() NOT NULL,
    made_at timestamp with time zone DEFAULT now() NOT NULL,
    change text NOT NULL
);


--
-- Name: jobs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.jobs (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    instance_id text NOT NULL COLLATE pg_catalog."C",
    experiment_id text COLLATE pg_catalog."C",
    configuration integer,
    priority smallint NOT NULL,
    idempotency_key text,
    fingerprint text,
    format smallint NOT NULL,
    strategy text NOT NULL,
    options text NOT NULL,
    given_values text,
    status text DEFAULT 'queued'::text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    claims integer DEFAULT 0 NOT NULL,
    cancel_requested boolean DEFAULT false NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    started_at timestamp with time zone,
    heartbeat_at timestamp with time zone,
    finished_at timestamp with time zone,
    error text,
    summary jsonb,
    outcome text GENERATED ALWAYS AS ((summary ->> 'outcome'::text)) STORED,
    details text,
    improvements text,
    labels jsonb,
    cores integer DEFAULT 1 NOT NULL,
    cores_used integer,
    CONSTRAINT jobs_status_check CHECK ((status = ANY (ARRAY['queued'::text, 'running'::text, 'finished'::text, 'cancelled'::text, 'failed'::text])))
);


--
-- Name: key_links; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.key_links (
    key_hash text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    read_only boolean NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: webhook_deliveries; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.webhook_deliveries (
    id text DEFAULT (to_hex(((EXTRACT(epoch FROM clock_timestamp()) * '1000000000'::numeric))::bigint) || "left"(md5((gen_random_uuid())::text), 16)) NOT NULL COLLATE pg_catalog."C",
    webhook_id text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL,
    data jsonb NOT NULL,
    status text DEFAULT 'pending'::text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    error text,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    next_attempt_at timestamp with time zone DEFAULT now(),
    CONSTRAINT webhook_deliveries_status_check CHECK ((status = ANY (ARRAY['pending'::text, 'delivered'::text, 'failed'::text])))
);


--
-- Name: webhooks; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.webhooks (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    url text NOT NULL,
    secret text NOT NULL,
    events text[] NOT NULL,
    labels jsonb NOT NULL,
    enabled boolean DEFAULT true NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    paused_until timestamp with time zone
);


--
-- Name: workers; Type: TABLE; Schema: public; Owner: -
--

CREATE UNLOGGED TABLE public.workers (
    id text NOT NULL COLLATE pg_catalog."C",
    slots integer NOT NULL,
    waiting_for text COLLATE pg_catalog."C",
    expires_at timestamp with time zone NOT NULL
);


--
-- Data for Name: alembic_version; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.alembic_version (version_num) FROM stdin;
0005
\.


--
-- Data for Name: experiments; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.experiments (id, owner, created_at, format, name, design, run_count, cancelled, idempotency_key, fingerprint, ended_at) FROM stdin;
18f453ebc8f12afee55e423226813aa7	4d721864fcfb2571df0fece382977460	2026-12-24 23:20:23.381478+00	1	null	{"instance_ids":["f478e266512247ccf06ee4d9c28b28c7"],"generate":null,"configurations":[{"strategy":{"name":"complete"}},{"strategy":{"name":"lan"}}],"seeds":[0]}	2	f	\N	\N	2026-12-24 23:20:23.415301+00
\.


--
-- Data for Name: instances; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.instances (id, owner, "position", created_at, format, name, variable_count, constraint_count, content, is_stored_alone) FROM stdin;
91c8419c3981d37cf8dea8556a35f854	4d721864fcfb2571df0fece382977460	18f453ebb26d3f59f55743d197a524f9	2026-12-24 23:20:23.003434+00	1	"Café"	5	15	\\x1f8b08000000000004037d545b8eda3014dd0af2572b792a0233aa8466beba0c14a19bc401ab8e8d6c8781412ca8ebe8c67aae9330461df803df87cfcb390b4b9d122bf18bdabf7f841407f29a2aa38258adcf539150685c47dae2742e0bb9282ff25aad1e56eb87d5e66135ec741bf30ed1d009ffaddeeea2282fa514b5b3217a208b03e278da331d75dc7b6e1cc8d5c605358b6eabe24ef1792aaf0455e11bcd9e66d5f7d9ebdbac104c6a5c10590474e67a08d661c0849bc918f7ae1a2802496c6f4c29d7c5155b1268026354a72c1321ef4160b55e00b890736cd1b6514700e6d507323d836f72205e6d7b430cfa3f2895c08210c9470ce926e1a5ba567bfc5f8baa0f276e803a36e8a82114631d1be7b89a27007a3c01f671649c95e8194e72320670a5f0ee7dd8c6b819c71aa899549920795d0343f4bdca24adb5af7bcd32dc30e1f8a480c1d04ffdb53d281fbe7420d19eea203a42c88661cda6d16dabfc20fbcd7d437bc22a856bdba05274865873344601e7391ceb360e800ced99af3b8eefc379bd4d8f6202013ff4073c84c3459affec803e6cf8582fe412f9cd30d77d079fa33e30e748e1f790e7c9dea450efd1e0f008919f46756491be05ef98bad273ba76c1d1a90b1ea5d7427baa75440497f9d5ae4fe9bc2f534a2603e2a72f454788eccf810b9fbec8a57ccec9186dd583ccd64eb5adae35dce1f1a57c2ab0d5ed11e3d737d0f73b1c3f67081b1da2b6c8d47837f8df039b4df91e911f2796772720123f931b8ad912da2adbb0fa89342efeca1bee9f3c489fc3ab070b961d5fad8d51761b77c9ba4e51e87d7ae9740ac9984e4512abb3f8102bb8869f6bfea2c8e2c74b79b9fc031967bceaa5050000	f
c97f4c3d6953e6d66310df1529837788	4d721864fcfb2571df0fece382977460	18f453ebbb0d2fb56a1ca74129837ed6	2026-12-24 23:20:23.14822+00	1	"Exam timetable"	8	4	\\x1f8b0800000000000403a5544d6bdc400cfd2b622e7b3181a6e9c5b71e0abd841eda5b588262cbb6c87c981979b366d9ff5ecd3a594f1248607319c47c3c49ef3dcdc17874646af36b8f0e841d093e583295d961e41c2653df1d5e6e399421e9611b1cb2d713731b3ca0d3ad1c8c39f837d1b29303ddd956e689b81fc4d43f8ed5196a1ce6c4cd17c06e0ab06620c749e27c796ddf0bb8070e36f4afc13e68ab7cda04374ec2bebfbc92eba212f2bde5345c0e56523e2845e1138e0ab5cab630cabb1ace6abf16f9faa8184df02a877a4416ffc83c6697a1b5f72d771d45f219f0d97c7f1b26df1024995a3dc8a628ed675e6cb77aa6147c556b257f9b39fc38e9efc9a167614a9fe65d555829cc8c9459683fc6b5a3db3c28c0091cc6476aa1e39872c3a75bf5d210b087bbcd32409b0a4ed1e8365b53d4de84a924ea8f277db5e39e2daa94a033a7be4c2dce809d50f421f8af93a7659e6df7a6e12c8cd58c79f4d7f976b837f5b7ac7bfe3f4c7d302da526f228acf5d4e6adbe905894921d01e9b7a33c79e8c21461a4c8a14d80be7ddf17083eaa56c1db5917aa200590a7f00c8191c052271026b9829fb07c395901f4a72b9b04a3a24796f9ca1c8fff01cbfa7a08f9040000	f
706ce5d99c0e95726b95f1761c0fbf5e	4d721864fcfb2571df0fece382977460	18f453ebbfb403fd127b12ea408811a3	2026-12-24 23:20:23.226266+00	1	null	2	1	\\x1f8b0800000000000403ab562a4b2cca4c4cca492d56b28aae56ca4bcc4d55b2524a54d2514ac9cf4dcccc038a1aea18c5d6eac0e59230e462759492f3f38a4b8a80ea4b40e628252a28da2a2429c5d602000101f56e60000000	f
6f915ce2421e581d161f11723aa9e05f	4d721864fcfb2571df0fece382977460	18f453ebc183e1b6e7bdfec3dab7a922	2026-12-24 23:20:23.256653+00	1	null	6	4	\\x1f8b0800000000000403ad54c16ea33010fd153497b42a87e0bd5448a9b4973deea5b78d5035699c062dd8c898a4b4ca17f533f6c7769e712aa0b935178cf1f066e6cd7b7ea703bb9237956e295fbf93e15a534e6cf86949296d6dcda5911332e5cbdee30bf7f2b4bb1d1529395b21badd973b9c797e111401e95c8bef3f0dc73ff2e5e9944ed0339c5c0b3d9ba3ab6ba2ab31fa9bd55760e68ffdf771911ac07f9f9a31fc841bc07f9f9b31bc90234278b6a6f54ea4e20719f9be81005c675a69b3e657ca553a91daa7c42035748c55415407aebaa0c6a8b902ca8980cfb63350da58b4741ec999bba1c909d2a0da41c3725043d3f731d5535bbe857cf769a6e4f0589aad3d4ac1a3bcfab57192362c3935dcaf83438ae42e396fb2f14615c9c32a51b0d046e08414d2ecaa9ebe6246c781d3459b3cb2efdc506da30d57bea7fcc767e2d061b25a250b31e082c07cc51b5d05d7e12f31ea2f574a56c1c1b3336074f0278c194c9cd3efb08aace950eae3303267f112bd8b89565d2dd3cba3e3db3d3859472c01d57583e2c25520d6b79e5186779d46595bf68cab40d8c182fb225f0eb707888f8564b016a651d6328370017da158da985c4a6070169415d3a02cd03c0b52b320350f0a321a0585fda5a071ba30914b41e374089274428b38e1dc2a39367f6f82ea6fa938fd07c1aaddcb89050000	f
ba13575de2eedbf8f86e20a8726adac6	4d721864fcfb2571df0fece382977460	18f453ebc66284ab89543fdec1b27098	2026-12-24 23:20:23.338361+00	1	null	3	5	\\x1f8b0800000000000403a591cb0ec2201045ff65d66c5a5df12ba63114682481c1f0b0364dffdd01ab6962344d5cc274ee39dcce7013c188deea08fc34030aa781830006ca3b61906e1bd6760b7bcffa1f33f931eb18488f3105ca4a4f469aae9561ed599961d04163a2bd151dbc77918e5bafea53b812aac99aa04c4c06655976c5f4b06b4bfa5c79df0025c4e6da4743f64edc81370c4683ca8fc08fa58a55e0cfa8961e34496b24f014b2de04878ca583caa6af76a8b6a47aa13e7c985ebfac5b1ec531aacade010000	f
f478e266512247ccf06ee4d9c28b28c7	4d721864fcfb2571df0fece382977460	18f453ebc82748f463652cd747f96903	2026-12-24 23:20:23.368662+00	1	"stored alone"	6	4	\\x1f8b0800000000000403ad54b16ee3300cfd15834b7ab80cb16e2904e4802e1d6fb9ad8151308dd208b525439293ba45bea89fd11f3b52960fb29bad592ccba21fc9c7f7f40e061b05127cb04eed0aacad51b084233a8ddb5a79909bf731060d3eaee870671bd4864ec0e8e743e02fd8d3d3eef7502dc1d93a221ef49ecf023e130a8174cef3f73b83e90fb93a9f9713f4924fae855eced1c535d1458efe66d5159879b09f1f17a961f8ef5393c34fb861f8ef7393c313392484276b7c70249530c828f42d0bc075c6539b0dbe821453a9c128315eb9635e058bea887517d5983457b17212e093ed0c2b2d172d8c2319b91b9a9c200daa1d344c070d6bfa36a57af4fa2de6bb5d96820e4fdaecec890acef2aad7d651dab84868b1dfc4f2abe267316eca7c23aae2f7ba106ca12dc11129a0d0d53d7cc54cae644e17bef88ba17343b5ad3258871ee4afff896387c57a5d2cc8800b60e66bdcaa3aba8eff22a3de3b4d5909879f9d61467df4271b339a58c29fb892ace1a8d5691899b3fc92bccb13adbb86a62793e3fd8139d9242c02554dcbc5c5ab80ac6f037219c1758acbda6140be0a881d5ef8be90abe1f660e25321255b8ba7a11b9a41bc80be504c6d248a06c53083b3a0b29a069591e65990980589795094511614f79782f27471229782f2741c44e9881672c2d82a38342f3751f53fa03aff03e9c172ea9f050000	t
c0c1ad7072e8b3d823a258220e8cdeef	4d721864fcfb2571df0fece382977460	18f453ebce41b5bedd5c8740bada2d94	2026-12-24 23:20:23.470416+00	1	null	30	435	\\x1f8b08000000000004039598cb6e1e4514845f25ccda0ba673b7c493a02c0c6411093b5612454896df9d4c7ddf81dad1ac527566fea94bf75c9ca7e3fbdd974f77bffdf9f1eb71fbebd3f17077fff1b83d1e7f3e6e8e3f3edfdf7d7a386e9f8efbeb9ff3e6b8bffbebb85def9f9f6ffe3df3dc3e736d9ff972fbcc57db67bede3ef3cdf6996fb7cf7cb77de6fbed33cfffb148fbab74ee2fd3b9bf4ee7fe429dfb2b75ee2fd5b9bf56e7fe629dfbabb5f6576bedafd6da5fadb5bf5a6b7fb5d6fe6aadfdd55afbabb5f6576bfdc76a7db8397efffcf0f5db971f8fbd6fd7f3f0c773f0c54fbfbc78bcd64378f52dbcfa145e7d09af3e84575ee1954778f9155e7e84b99907975e6ec79997626ea89997666e8999976a36f5cc4b37dbd279f6dde00a9a9d33f38a9ab59f7985cdeacdbce2a6ffc73395e6f2c0a402e6e2c06402e6d2c02402e6c2c0e401d2a3383d8a4b30cf2d7dd0a3e794263d3a2f557a745ebaf4c89c1ec5a54b8fce2b2a3d3aafb0f4e8bce2d2e34a8f290f982b02130498eb01130398ab0113024879e294274e087129529ef3d2a43ce7a54a79ce4b97f298539eb87429cf7945a53ce71596f29c575cca7b99f2721960dc03731160bc037309609c03694c9cc6c4712e4e63e292cc8beed17989e65535f392cdcbc6398df15b1a13972e8d392f5d1a735eba34e6bc7469ec551a4b4dc0fc12989a80f91d303501a9499c9ac4b12b4e4de2d81597261bcb79a9b2b19c972e3531a72671e95293f3d2a526e715969a9c575c6a7a9d9a723a302e813919188f40ba11a71b713c8ad38d381ec5e9465ca26c21e725cb16624e37e2d2cd27c5a3f3d2cd47c1cc4b37aff59957dabc98679ebc6fd24d4e01c619b04ea010c6678c89538838c6c429441c63e214222e55368bf3d2a510e66c1671e9b2599c972e9bc579e9b2599c575c36cbdb149231306e80b4204e0be2b811a70571dc88d382386ec469415cb26c0be6b4202e5db685f3d2655b382f5db685f3d2655b384fde7769a120d119b301c4892e8e0571a28b63419ce8e2581027bab87489ce9c0d202e5d3680f3d26503382f5d3680f3d26503bc4f74f28a53b938bae2e41547579cbce2e88a93571c5d71f282c92b2e5d96da79e9b2d4ce4b97a5765eba2cb5f3e89e7e4f476c48520e89dc90e41c12c121493a2492439275488b92d6232cef9076c002cf9176c012cf9176c022cf9176c0329f7cc3f12d3f84a41e41474252093a12924ad09190146252095d4b482a6907acadde4cea69edc0a41e690726e583cb2f6c09e1248493706909e1245c5a423888e1248493104e4238493b309c47da81e13cd20e0cc7b7917f3248c823e16a12f248b89a843c10f348c823218f843c12f248da01b7e2e99176c0cd384770c0470cdfa1a78408122e202182a42f60048e786749882021828408122248da814be29176e092f88dc36f24b896f01b09ae21ba9650bc04d7125c4b702dc1b5a41de8da23ed40d77c10f095764a384d8251bf1baeff397af434ebf5084625189560548251094625542569071ae53ded1fbd12bcf906c79b8412257893e04d823709de247893e04d8237090e78a9f2ed72fa86c58e043b12ec48b023c18e043b12ec48b023c18e043bbee77020c1810407121c487020c1810407121c4870208983c5cb951d3224a243223a24a243223a24a243223a24a24310ed17cbea17cb10743c828e041d093a127424e8f4637df5637d0897eec7fa1ce1d2fd589f235cba1faaab1faa4330da0fd53982518f70b57ea4ad7ea40dc14e3fd2e60817e807ca92f09b7ea0cc117ed3b7f3eadb7908a7f5cdb4fa665aff6ce50fcf7f0354498c1c141a0000	f
\.


--
-- Data for Name: job_changes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.job_changes (transaction, made_at, change) FROM stdin;
756	2026-12-24 23:20:23.033701+00	{"job_id" : "18f453ebb282c55bd01db47cbef0cc8f", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.030267, "ran" : null}
757	2026-12-24 23:20:23.13118+00	{"job_id" : "18f453ebb282c55bd01db47cbef0cc8f", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.097479}
759	2026-12-24 23:20:23.157463+00	{"job_id" : "18f453ebbb1412bac36c66de4a1e14ca", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.009243, "ran" : null}
761	2026-12-24 23:20:23.179823+00	{"job_id" : "18f453ebbb1412bac36c66de4a1e14ca", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.022360}
763	2026-12-24 23:20:23.202308+00	{"job_id" : "18f453ebbdd0b38fbfe6e3ebbaa924b7", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.007442, "ran" : null}
764	2026-12-24 23:20:23.214265+00	{"job_id" : "18f453ebbdd0b38fbfe6e3ebbaa924b7", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.011957}
766	2026-12-24 23:20:23.234229+00	{"job_id" : "18f453ebbfbb630f0e89125b53fe123f", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.007963, "ran" : null}
767	2026-12-24 23:20:23.241118+00	{"job_id" : "18f453ebbfbb630f0e89125b53fe123f", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.006889}
769	2026-12-24 23:20:23.26554+00	{"job_id" : "18f453ebc18b237a202bace7fb13adb8", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.008887, "ran" : null}
770	2026-12-24 23:20:23.27951+00	{"job_id" : "18f453ebc18b237a202bace7fb13adb8", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.013970}
773	2026-12-24 23:20:23.319231+00	{"job_id" : "18f453ebc4717c1ccffb4e41e2aa3903", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.012927, "ran" : null}
774	2026-12-24 23:20:23.327589+00	{"job_id" : "18f453ebc4717c1ccffb4e41e2aa3903", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.008358}
776	2026-12-24 23:20:23.346574+00	{"job_id" : "18f453ebc669abcc650baac305eee1dc", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.008213, "ran" : null}
777	2026-12-24 23:20:23.356265+00	{"job_id" : "18f453ebc669abcc650baac305eee1dc", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.009691}
780	2026-12-24 23:20:23.400862+00	{"job_id" : "18f453ebc8f1cb8ce05abbcfb1e6ad4f", "experiment_id" : "18f453ebc8f12afee55e423226813aa7", "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.019384, "ran" : null}
781	2026-12-24 23:20:23.410406+00	{"job_id" : "18f453ebc8f1cb8ce05abbcfb1e6ad4f", "experiment_id" : "18f453ebc8f12afee55e423226813aa7", "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.009544}
782	2026-12-24 23:20:23.411969+00	{"job_id" : "18f453ebc8f1d78493a69ef2b2c30fe0", "experiment_id" : "18f453ebc8f12afee55e423226813aa7", "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.030491, "ran" : null}
783	2026-12-24 23:20:23.415301+00	{"job_id" : "18f453ebc8f1d78493a69ef2b2c30fe0", "experiment_id" : "18f453ebc8f12afee55e423226813aa7", "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.003332}
785	2026-12-24 23:20:23.481482+00	{"job_id" : "18f453ebce4a05f41a1b3ff3a7ffd942", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.011066, "ran" : null}
786	2026-12-24 23:20:23.591859+00	{"job_id" : "18f453ebce4a05f41a1b3ff3a7ffd942", "experiment_id" : null, "before" : "running", "after" : "running", "retried" : false, "waited" : null, "ran" : null}
787	2026-12-24 23:20:23.657333+00	{"job_id" : "18f453ebce4a05f41a1b3ff3a7ffd942", "experiment_id" : null, "before" : "running", "after" : "running", "retried" : false, "waited" : null, "ran" : null}
793	2026-12-24 23:20:23.847653+00	{"job_id" : "18f453ebce4a05f41a1b3ff3a7ffd942", "experiment_id" : null, "before" : "running", "after" : "cancelled", "retried" : false, "waited" : null, "ran" : 0.366171}
795	2026-12-24 23:20:23.868679+00	{"job_id" : "18f453ebe59259c804def25ec34212f0", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.006861, "ran" : null}
796	2026-12-24 23:20:23.973816+00	{"job_id" : "18f453ebe59259c804def25ec34212f0", "experiment_id" : null, "before" : "running", "after" : "running", "retried" : false, "waited" : null, "ran" : null}
797	2026-12-24 23:20:24.005051+00	{"job_id" : "18f453ebe59259c804def25ec34212f0", "experiment_id" : null, "before" : "running", "after" : "queued", "retried" : false, "waited" : null, "ran" : null}
802	2026-12-24 23:20:24.916867+00	{"job_id" : "18f453ebe59259c804def25ec34212f0", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : true, "waited" : null, "ran" : null}
803	2026-12-24 23:20:24.967922+00	{"job_id" : "18f453ebe59259c804def25ec34212f0", "experiment_id" : null, "before" : "running", "after" : "queued", "retried" : false, "waited" : null, "ran" : null}
805	2026-12-24 23:20:25.673798+00	{"job_id" : "18f453ebe59259c804def25ec34212f0", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : true, "waited" : null, "ran" : null}
806	2026-12-24 23:20:25.700731+00	{"job_id" : "18f453ebe59259c804def25ec34212f0", "experiment_id" : null, "before" : "running", "after" : "failed", "retried" : false, "waited" : null, "ran" : 1.832052}
811	2026-12-24 23:20:26.700972+00	{"job_id" : "18f453ec56bf0f04edacf056d87e3ee1", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.940347, "ran" : null}
813	2026-12-24 23:20:26.764023+00	{"job_id" : "18f453ec56bf0f04edacf056d87e3ee1", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.063051}
819	2026-12-24 23:20:27.297716+00	{"job_id" : "18f453ecb1ea025902d67d5223ca0faa", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.007472, "ran" : null}
820	2026-12-24 23:20:27.30252+00	{"job_id" : "18f453ecb1ea025902d67d5223ca0faa", "experiment_id" : null, "before" : "running", "after" : "finished", "retried" : false, "waited" : null, "ran" : 0.004804}
827	2026-12-24 23:20:27.864652+00	{"job_id" : "18f453ecd3a26673ff208a32e8dd050f", "experiment_id" : null, "before" : "queued", "after" : "running", "retried" : false, "waited" : 0.008773, "ran" : null}
828	2026-12-24 23:20:27.974668+00	{"job_id" : "18f453ecd3a26673ff208a32e8dd050f", "experiment_id" : null, "before" : "running", "after" : "running", "retried" : false, "waited" : null, "ran" : null}
\.


--
-- Data for Name: jobs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.jobs (id, owner, instance_id, experiment_id, configuration, priority, idempotency_key, fingerprint, format, strategy, options, given_values, status, attempts, claims, cancel_requested, created_at, started_at, heartbeat_at, finished_at, error, summary, details, improvements, labels, cores, cores_used) FROM stdin;
18f453ebb282c55bd01db47cbef0cc8f	4d721864fcfb2571df0fece382977460	91c8419c3981d37cf8dea8556a35f854	\N	\N	0	\N	\N	1	lan	{"strategy":{"name":"lan","limit":2},"node_limit":2000}	\N	finished	1	1	f	2026-12-24 23:20:23.003434+00	2026-12-24 23:20:23.033701+00	2026-12-24 23:20:23.033701+00	2026-12-24 23:20:23.13118+00	\N	{"cost": 0, "bound": 5, "score": 5, "stats": {"nodes": 2, "seconds": 0.0065420680002716836, "failures": 0, "restarts": 0, "max_depth": 2, "backtracks": 0, "seconds_to_best": 0.0028672730004473124, "constraint_checks": 104}, "total": 5, "optimal": true, "outcome": "solved", "assigned": 5, "objective": null, "cost_bound": 0, "stop_reason": "solved", "solution_count": 1}	{"assignment":{"a":0,"b":1,"c":0,"d":2,"shift":"day"},"unassigned":[],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[{"a":0,"b":1,"c":0,"d":2,"shift":"day"}],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[],"conflict":null,"shortages":[]}}	[[0.002867,5,5,0]]	\N	1	1
18f453ebbb1412bac36c66de4a1e14ca	4d721864fcfb2571df0fece382977460	c97f4c3d6953e6d66310df1529837788	\N	\N	0	\N	\N	1	auto	{"node_limit":2000}	\N	finished	1	1	f	2026-12-24 23:20:23.14822+00	2026-12-24 23:20:23.157463+00	2026-12-24 23:20:23.157463+00	2026-12-24 23:20:23.179823+00	\N	{"cost": 0, "bound": 23, "score": 23, "stats": {"nodes": 1986, "seconds": 0.014229641000383708, "failures": 14, "restarts": 0, "max_depth": 0, "backtracks": 0, "seconds_to_best": 0.006311594000180776, "constraint_checks": 19}, "total": 8, "optimal": true, "outcome": "infeasible", "assigned": 6, "objective": null, "cost_bound": 0, "stop_reason": "exhausted", "solution_count": 0}	{"assignment":{"maths":"Mon pm","physics":"Mon am","chemistry":"Tue pm","biology":"Tue am","english":"Tue am","history":"Mon am"},"unassigned":["computing","art"],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[{"variable":"computing","options":[{"value":"Mon am","blocked_by":[{"constraint":0,"name":"Science students","variables":["physics"]}]},{"value":"Mon pm","blocked_by":[{"constraint":0,"name":"Science students","variables":["maths"]}]},{"value":"Tue am","blocked_by":[{"constraint":0,"name":"Science students","variables":["biology"]}]},{"value":"Tue pm","blocked_by":[{"constraint":0,"name":"Science students","variables":["chemistry"]},{"constraint":3,"name":"One invigilator on Tuesday afternoon","variables":["chemistry"]}]}],"truncated":false,"note":null},{"variable":"art","options":[{"value":"Mon pm","blocked_by":[{"constraint":1,"name":"Humanities students","variables":["maths"]}]},{"value":"Tue pm","blocked_by":[{"constraint":3,"name":"One invigilator on Tuesday afternoon","variables":["chemistry"]}]}],"truncated":false,"note":null}],"conflict":{"variables":["maths","physics","chemistry","biology","computing"],"constraints":[0],"core":["maths","physics","chemistry","biology","computing"],"minimal":true},"shortages":[{"text":"5 variables (maths, physics, ...) must all differ, but have only 4 values between them.","demand":5,"supply":4,"variables":["maths","physics","chemistry","biology","computing"],"constraints":[0,2]}]}}	[[0.001276,20,5,0],[0.006312,23,6,0]]	\N	1	1
18f453ebbdd0b38fbfe6e3ebbaa924b7	4d721864fcfb2571df0fece382977460	c97f4c3d6953e6d66310df1529837788	\N	\N	0	\N	\N	1	auto	{"node_limit":2000}	{"pinned":{"maths":"Mon am"},"start_from":{"maths":"Mon pm","physics":"Mon am","chemistry":"Tue pm","biology":"Tue am","english":"Tue am","history":"Mon am"}}	finished	1	1	f	2026-12-24 23:20:23.194866+00	2026-12-24 23:20:23.202308+00	2026-12-24 23:20:23.202308+00	2026-12-24 23:20:23.214265+00	\N	{"cost": 0, "bound": 23, "score": 23, "stats": {"nodes": 0, "seconds": 0.007659963000151038, "failures": 2000, "restarts": 0, "max_depth": 0, "backtracks": 0, "seconds_to_best": 0.0017465619994254666, "constraint_checks": 27}, "total": 8, "optimal": true, "outcome": "infeasible", "assigned": 6, "objective": null, "cost_bound": 0, "stop_reason": "exhausted", "solution_count": 0}	{"assignment":{"maths":"Mon am","physics":"Mon pm","chemistry":"Tue pm","biology":"Tue am","english":"Tue am","history":"Mon pm"},"unassigned":["computing","art"],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[],"closest":null,"changed":["maths","physics","history"],"dropped":[{"variable":"maths","value":"Mon pm","reason":"it is pinned to another value"},{"variable":"physics","value":"Mon am","reason":"it breaks constraint 0 (\\"Science students\\")"},{"variable":"history","value":"Mon am","reason":"it breaks constraint 1 (\\"Humanities students\\")"}],"explanation":{"unassigned":[{"variable":"computing","options":[{"value":"Mon am","blocked_by":[{"constraint":0,"name":"Science students","variables":["maths"]}]},{"value":"Mon pm","blocked_by":[{"constraint":0,"name":"Science students","variables":["physics"]}]},{"value":"Tue am","blocked_by":[{"constraint":0,"name":"Science students","variables":["biology"]}]},{"value":"Tue pm","blocked_by":[{"constraint":0,"name":"Science students","variables":["chemistry"]},{"constraint":3,"name":"One invigilator on Tuesday afternoon","variables":["chemistry"]}]}],"truncated":false,"note":null},{"variable":"art","options":[{"value":"Mon pm","blocked_by":[{"constraint":1,"name":"Humanities students","variables":["history"]}]},{"value":"Tue pm","blocked_by":[{"constraint":3,"name":"One invigilator on Tuesday afternoon","variables":["chemistry"]}]}],"truncated":false,"note":null}],"conflict":{"variables":["maths","physics","chemistry","biology","computing"],"constraints":[0],"core":["maths","physics","chemistry","biology","computing"],"minimal":true},"shortages":[{"text":"5 variables (maths, physics, ...) must all differ, but have only 4 values between them.","demand":5,"supply":4,"variables":["maths","physics","chemistry","biology","computing"],"constraints":[0]}]}}	[[0.000851,16,4,0],[0.001747,23,6,0]]	\N	1	1
18f453ebbfbb630f0e89125b53fe123f	4d721864fcfb2571df0fece382977460	706ce5d99c0e95726b95f1761c0fbf5e	\N	\N	0	\N	\N	1	complete	{"strategy":{"name":"complete"},"node_limit":2000,"value_order":"max","propagation":"forward","max_solutions":null}	\N	finished	1	1	f	2026-12-24 23:20:23.226266+00	2026-12-24 23:20:23.234229+00	2026-12-24 23:20:23.234229+00	2026-12-24 23:20:23.241118+00	\N	{"cost": 0, "bound": 2, "score": 2, "stats": {"nodes": 2, "seconds": 0.0008195509999495698, "failures": 0, "restarts": 0, "max_depth": 1, "backtracks": 2, "seconds_to_best": 0.0004642510002668132, "constraint_checks": 4}, "total": 2, "optimal": true, "outcome": "solved", "assigned": 2, "objective": null, "cost_bound": 0, "stop_reason": "exhausted", "solution_count": 2}	{"assignment":{"a":2,"b":1},"unassigned":[],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[{"a":2,"b":1},{"a":1,"b":2}],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[],"conflict":null,"shortages":[]}}	[[0.000464,2,2,0]]	\N	1	1
18f453ebc18b237a202bace7fb13adb8	4d721864fcfb2571df0fece382977460	6f915ce2421e581d161f11723aa9e05f	\N	\N	0	\N	\N	1	complete	{"strategy":{"name":"complete"},"node_limit":2000}	\N	finished	1	1	f	2026-12-24 23:20:23.256653+00	2026-12-24 23:20:23.26554+00	2026-12-24 23:20:23.26554+00	2026-12-24 23:20:23.27951+00	\N	{"cost": 29, "bound": 6, "score": 6, "stats": {"nodes": 32, "seconds": 0.00444744600008562, "failures": 8, "restarts": 0, "max_depth": 6, "backtracks": 26, "seconds_to_best": 0.0034123939994969987, "constraint_checks": 441}, "total": 6, "optimal": true, "outcome": "solved", "assigned": 6, "objective": 28, "cost_bound": 29, "stop_reason": "solved", "solution_count": 1}	{"assignment":{"ana_0":"night","ana_1":"day","ana_2":"off","zoe_0":"off","zoe_1":"day","zoe_2":"off"},"unassigned":[],"penalties":[{"constraint":null,"term":0,"name":"ana_0","amount":12,"cost":12},{"constraint":null,"term":1,"name":"ana_1","amount":8,"cost":8},{"constraint":null,"term":4,"name":"zoe_1","amount":8,"cost":8},{"constraint":3,"term":null,"name":"Zoë's Saturday","amount":1,"cost":3},{"constraint":null,"term":6,"name":null,"amount":2,"cost":-2}],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[{"ana_0":"night","ana_1":"day","ana_2":"off","zoe_0":"off","zoe_1":"day","zoe_2":"off"}],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[],"conflict":null,"shortages":[]}}	[[0.000988,6,6,70],[0.00309,6,6,51],[0.003277,6,6,41],[0.003412,6,6,29]]	{"keep": "", "term": "spring"}	1	1
18f453ecdeca3a6e1b667569897e0992	4d721864fcfb2571df0fece382977460	706ce5d99c0e95726b95f1761c0fbf5e	\N	\N	0	recorded	51eec0d29a7d12009a134966bf6cce3bf617e85f6429635bd6e9e7a95c996609	1	auto	{}	\N	queued	0	0	f	2026-12-24 23:20:28.043008+00	\N	\N	\N	\N	\N	\N	\N	\N	1	\N
18f453ebc4717c1ccffb4e41e2aa3903	4d721864fcfb2571df0fece382977460	6f915ce2421e581d161f11723aa9e05f	\N	\N	0	\N	\N	1	auto	{"node_limit":2000,"cores":2,"change_penalty":2}	{"pinned":{"zoe_1":"night"},"start_from":{"ana_0":"night","ana_1":"day","ana_2":"off","zoe_0":"off","zoe_1":"day","zoe_2":"off"}}	finished	1	1	f	2026-12-24 23:20:23.306304+00	2026-12-24 23:20:23.319231+00	2026-12-24 23:20:23.319231+00	2026-12-24 23:20:23.327589+00	\N	{"cost": 35, "bound": 6, "score": 6, "stats": {"nodes": 9, "seconds": 0.00412993300051312, "failures": 3, "restarts": 0, "max_depth": 5, "backtracks": 2, "seconds_to_best": 0.0008709070007171249, "constraint_checks": 25}, "total": 6, "optimal": true, "outcome": "solved", "assigned": 6, "objective": 32, "cost_bound": 35, "stop_reason": "solved", "solution_count": 1}	{"assignment":{"ana_0":"night","ana_1":"day","ana_2":"off","zoe_0":"off","zoe_1":"night","zoe_2":"off"},"unassigned":[],"penalties":[{"constraint":null,"term":0,"name":"ana_0","amount":12,"cost":12},{"constraint":null,"term":4,"name":"zoe_1","amount":12,"cost":12},{"constraint":null,"term":1,"name":"ana_1","amount":8,"cost":8},{"constraint":3,"term":null,"name":"Zoë's Saturday","amount":1,"cost":3},{"constraint":null,"term":null,"name":"changes from start_from","amount":1,"cost":2},{"constraint":null,"term":6,"name":null,"amount":2,"cost":-2}],"penalties_truncated":false,"unmet":[],"warnings":[{"pointer":"/cores","detail":"ran on 1 core, not 2: no worker has more slots"}],"solutions":[{"ana_0":"night","ana_1":"day","ana_2":"off","zoe_0":"off","zoe_1":"night","zoe_2":"off"}],"closest":null,"changed":["zoe_1"],"dropped":[{"variable":"zoe_1","value":"day","reason":"it is pinned to another value"}],"explanation":{"unassigned":[],"conflict":null,"shortages":[]}}	[[0.000871,6,6,35]]	\N	2	1
18f453ebc669abcc650baac305eee1dc	4d721864fcfb2571df0fece382977460	ba13575de2eedbf8f86e20a8726adac6	\N	\N	0	\N	\N	1	auto	{"node_limit":2000}	\N	finished	1	1	f	2026-12-24 23:20:23.338361+00	2026-12-24 23:20:23.346574+00	2026-12-24 23:20:23.346574+00	2026-12-24 23:20:23.356265+00	\N	{"cost": 0, "bound": 2, "score": 2, "stats": {"nodes": 0, "seconds": 0.0038237770004343474, "failures": 0, "restarts": 0, "max_depth": 0, "backtracks": 0, "seconds_to_best": 0.0007847189999665716, "constraint_checks": 20}, "total": 3, "optimal": true, "outcome": "infeasible", "assigned": 2, "objective": null, "cost_bound": 0, "stop_reason": "exhausted", "solution_count": 0}	{"assignment":{"a":1,"b":2},"unassigned":["c"],"penalties":[],"penalties_truncated":false,"unmet":[{"constraint":1,"name":null,"short_by":1}],"warnings":[{"pointer":"/constraints/2/window","detail":"the window is longer than the list of 3, so the count asks nothing"}],"solutions":[],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[{"variable":"c","options":[{"value":1,"blocked_by":[{"constraint":0,"name":"rooms","variables":["a"]},{"constraint":1,"name":null,"variables":["a"]},{"constraint":3,"name":null,"variables":["a"]}]},{"value":2,"blocked_by":[{"constraint":0,"name":"rooms","variables":["b"]},{"constraint":1,"name":null,"variables":["b"]}]}],"truncated":false,"note":null}],"conflict":{"variables":["a","b","c"],"constraints":[0],"core":["a","b","c"],"minimal":true},"shortages":[{"text":"a, b and c must all differ, but have only 2 values between them.","demand":3,"supply":2,"variables":["a","b","c"],"constraints":[0]}]}}	[[0.000785,2,2,0]]	{"term": "summer"}	1	1
18f453ebc8f1cb8ce05abbcfb1e6ad4f	4d721864fcfb2571df0fece382977460	f478e266512247ccf06ee4d9c28b28c7	18f453ebc8f12afee55e423226813aa7	0	1	\N	\N	1	complete	{"seed": 0, "strategy": {"name": "complete"}}	\N	finished	1	1	f	2026-12-24 23:20:23.381478+00	2026-12-24 23:20:23.400862+00	2026-12-24 23:20:23.400862+00	2026-12-24 23:20:23.410406+00	\N	{"cost": 29, "bound": 6, "score": 6, "stats": {"nodes": 32, "seconds": 0.00321098400036135, "failures": 8, "restarts": 0, "max_depth": 6, "backtracks": 26, "seconds_to_best": 0.0026702590002969373, "constraint_checks": 441}, "total": 6, "optimal": true, "outcome": "solved", "assigned": 6, "objective": 28, "cost_bound": 29, "stop_reason": "solved", "solution_count": 1}	{"assignment":{"ana_0":"night","ana_1":"day","ana_2":"off","zoe_0":"off","zoe_1":"day","zoe_2":"off"},"unassigned":[],"penalties":[{"constraint":null,"term":0,"name":"ana_0","amount":12,"cost":12},{"constraint":null,"term":1,"name":"ana_1","amount":8,"cost":8},{"constraint":null,"term":4,"name":"zoe_1","amount":8,"cost":8},{"constraint":3,"term":null,"name":"Zoë's Saturday","amount":1,"cost":3},{"constraint":null,"term":6,"name":null,"amount":2,"cost":-2}],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[{"ana_0":"night","ana_1":"day","ana_2":"off","zoe_0":"off","zoe_1":"day","zoe_2":"off"}],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[],"conflict":null,"shortages":[]}}	[[0.000656,6,6,70],[0.002423,6,6,50],[0.002579,6,6,38],[0.00267,6,6,29]]	\N	1	1
18f453ebc8f1d78493a69ef2b2c30fe0	4d721864fcfb2571df0fece382977460	f478e266512247ccf06ee4d9c28b28c7	18f453ebc8f12afee55e423226813aa7	1	1	\N	\N	1	lan	{"seed": 0, "strategy": {"name": "lan"}}	\N	finished	1	1	f	2026-12-24 23:20:23.381478+00	2026-12-24 23:20:23.411969+00	2026-12-24 23:20:23.411969+00	2026-12-24 23:20:23.415301+00	\N	{"cost": 70, "bound": 6, "score": 6, "stats": {"nodes": 6, "seconds": 0.001108911999835982, "failures": 0, "restarts": 0, "max_depth": 6, "backtracks": 0, "seconds_to_best": 0.0005491579995577922, "constraint_checks": 26}, "total": 6, "optimal": false, "outcome": "solved", "assigned": 6, "objective": 68, "cost_bound": -2, "stop_reason": "solved", "solution_count": 1}	{"assignment":{"ana_0":"night","ana_1":"night","ana_2":"day","zoe_0":"night","zoe_1":"night","zoe_2":"night"},"unassigned":[],"penalties":[{"constraint":null,"term":0,"name":"ana_0","amount":12,"cost":12},{"constraint":null,"term":1,"name":"ana_1","amount":12,"cost":12},{"constraint":null,"term":3,"name":"zoe_0","amount":12,"cost":12},{"constraint":null,"term":4,"name":"zoe_1","amount":12,"cost":12},{"constraint":null,"term":5,"name":"zoe_2","amount":12,"cost":12},{"constraint":null,"term":2,"name":"ana_2","amount":8,"cost":8},{"constraint":3,"term":null,"name":"Zoë's Saturday","amount":1,"cost":3},{"constraint":null,"term":6,"name":null,"amount":1,"cost":-1}],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[{"ana_0":"night","ana_1":"night","ana_2":"day","zoe_0":"night","zoe_1":"night","zoe_2":"night"}],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[],"conflict":null,"shortages":[]}}	[[0.000549,6,6,70]]	\N	1	1
18f453ebce4a05f41a1b3ff3a7ffd942	4d721864fcfb2571df0fece382977460	c0c1ad7072e8b3d823a258220e8cdeef	\N	\N	0	\N	\N	1	complete	{"strategy":{"name":"complete"},"time_limit":120.0}	\N	cancelled	1	1	t	2026-12-24 23:20:23.470416+00	2026-12-24 23:20:23.481482+00	2026-12-24 23:20:23.801365+00	2026-12-24 23:20:23.847653+00	\N	{"cost": 0, "bound": 30, "score": 29, "stats": {"nodes": 514793, "seconds": 0.3573052089996054, "failures": 716668, "restarts": 0, "max_depth": 27, "backtracks": 514766, "seconds_to_best": 0.3562402319994362, "constraint_checks": 56495770}, "total": 30, "optimal": false, "outcome": "partial", "assigned": 29, "objective": null, "cost_bound": 0, "stop_reason": "cancelled", "solution_count": 0}	{"assignment":{"p0":1,"p1":2,"p2":3,"p3":4,"p4":5,"p5":6,"p6":7,"p7":8,"p8":9,"p9":10,"p10":11,"p11":12,"p12":13,"p13":14,"p14":15,"p15":16,"p16":17,"p17":18,"p18":19,"p19":20,"p20":21,"p21":22,"p22":23,"p23":24,"p24":25,"p25":26,"p26":27,"p27":28,"p28":29},"unassigned":["p29"],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[{"variable":"p29","options":[{"value":1,"blocked_by":[{"constraint":28,"name":null,"variables":["p0"]}]},{"value":2,"blocked_by":[{"constraint":56,"name":null,"variables":["p1"]}]},{"value":3,"blocked_by":[{"constraint":83,"name":null,"variables":["p2"]}]},{"value":4,"blocked_by":[{"constraint":109,"name":null,"variables":["p3"]}]},{"value":5,"blocked_by":[{"constraint":134,"name":null,"variables":["p4"]}]},{"value":6,"blocked_by":[{"constraint":158,"name":null,"variables":["p5"]}]},{"value":7,"blocked_by":[{"constraint":181,"name":null,"variables":["p6"]}]},{"value":8,"blocked_by":[{"constraint":203,"name":null,"variables":["p7"]}]},{"value":9,"blocked_by":[{"constraint":224,"name":null,"variables":["p8"]}]},{"value":10,"blocked_by":[{"constraint":244,"name":null,"variables":["p9"]}]},{"value":11,"blocked_by":[{"constraint":263,"name":null,"variables":["p10"]}]},{"value":12,"blocked_by":[{"constraint":281,"name":null,"variables":["p11"]}]},{"value":13,"blocked_by":[{"constraint":298,"name":null,"variables":["p12"]}]},{"value":14,"blocked_by":[{"constraint":314,"name":null,"variables":["p13"]}]},{"value":15,"blocked_by":[{"constraint":329,"name":null,"variables":["p14"]}]},{"value":16,"blocked_by":[{"constraint":343,"name":null,"variables":["p15"]}]},{"value":17,"blocked_by":[{"constraint":356,"name":null,"variables":["p16"]}]},{"value":18,"blocked_by":[{"constraint":368,"name":null,"variables":["p17"]}]},{"value":19,"blocked_by":[{"constraint":379,"name":null,"variables":["p18"]}]},{"value":20,"blocked_by":[{"constraint":389,"name":null,"variables":["p19"]}]},{"value":21,"blocked_by":[{"constraint":398,"name":null,"variables":["p20"]}]},{"value":22,"blocked_by":[{"constraint":406,"name":null,"variables":["p21"]}]},{"value":23,"blocked_by":[{"constraint":413,"name":null,"variables":["p22"]}]},{"value":24,"blocked_by":[{"constraint":419,"name":null,"variables":["p23"]}]},{"value":25,"blocked_by":[{"constraint":424,"name":null,"variables":["p24"]}]},{"value":26,"blocked_by":[{"constraint":428,"name":null,"variables":["p25"]}]},{"value":27,"blocked_by":[{"constraint":431,"name":null,"variables":["p26"]}]},{"value":28,"blocked_by":[{"constraint":433,"name":null,"variables":["p27"]}]},{"value":29,"blocked_by":[{"constraint":434,"name":null,"variables":["p28"]}]}],"truncated":false,"note":null}],"conflict":null,"shortages":[]}}	[[0.000534,27,27,0],[0.35624,29,29,0]]	\N	1	1
18f453ebe59259c804def25ec34212f0	4d721864fcfb2571df0fece382977460	c0c1ad7072e8b3d823a258220e8cdeef	\N	\N	0	\N	\N	1	complete	{"strategy":{"name":"complete"},"time_limit":120.0}	\N	failed	3	3	f	2026-12-24 23:20:23.861818+00	2026-12-24 23:20:23.868679+00	2026-12-24 23:20:25.673798+00	2026-12-24 23:20:25.700731+00	The solver process was killed by SIGKILL, as happens when the machine runs out of memory. Gave up after 3 attempts.	{"cost": 0, "bound": 30, "score": 27, "stats": {"nodes": 147748, "seconds": 0.10126951599977474, "failures": 205666, "restarts": 0, "max_depth": 27, "backtracks": 147721, "seconds_to_best": 0.000618971999756468, "constraint_checks": 16213320}, "total": 30, "optimal": false, "outcome": "partial", "assigned": 27, "objective": null, "cost_bound": 0, "stop_reason": null, "solution_count": 0}	{"assignment":{"p0":1,"p1":2,"p2":3,"p3":4,"p4":5,"p5":6,"p6":7,"p7":8,"p8":9,"p9":10,"p10":11,"p11":12,"p12":13,"p13":14,"p14":15,"p15":16,"p16":17,"p17":18,"p18":19,"p19":20,"p20":21,"p21":22,"p22":23,"p23":24,"p24":25,"p25":26,"p26":27},"unassigned":["p27","p28","p29"],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[],"closest":null,"changed":null,"dropped":null,"explanation":null}	[[0.000619,27,27,0]]	\N	1	1
18f453ec56bf0f04edacf056d87e3ee1	4d721864fcfb2571df0fece382977460	706ce5d99c0e95726b95f1761c0fbf5e	\N	\N	0	\N	\N	1	auto	{"node_limit":2000}	\N	finished	1	1	f	2026-12-24 23:20:25.760625+00	2026-12-24 23:20:26.700972+00	2026-12-24 23:20:26.700972+00	2026-12-24 23:20:26.764023+00	\N	{"cost": 0, "bound": 2, "score": 2, "stats": {"nodes": 1, "seconds": 0.0035027989997615805, "failures": 0, "restarts": 0, "max_depth": 1, "backtracks": 0, "seconds_to_best": 0.0005527140001504449, "constraint_checks": 2}, "total": 2, "optimal": true, "outcome": "solved", "assigned": 2, "objective": null, "cost_bound": 0, "stop_reason": "solved", "solution_count": 1}	{"assignment":{"a":1,"b":2},"unassigned":[],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[{"a":1,"b":2}],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[],"conflict":null,"shortages":[]}}	[[0.000553,2,2,0]]	{"to": "gone"}	1	1
18f453ecb1ea025902d67d5223ca0faa	4d721864fcfb2571df0fece382977460	706ce5d99c0e95726b95f1761c0fbf5e	\N	\N	0	\N	\N	1	auto	{"node_limit":2000}	\N	finished	1	1	f	2026-12-24 23:20:27.290244+00	2026-12-24 23:20:27.297716+00	2026-12-24 23:20:27.297716+00	2026-12-24 23:20:27.30252+00	\N	{"cost": 0, "bound": 2, "score": 2, "stats": {"nodes": 1, "seconds": 0.0009413529996891157, "failures": 0, "restarts": 0, "max_depth": 1, "backtracks": 0, "seconds_to_best": 0.0005444620001071598, "constraint_checks": 2}, "total": 2, "optimal": true, "outcome": "solved", "assigned": 2, "objective": null, "cost_bound": 0, "stop_reason": "solved", "solution_count": 1}	{"assignment":{"a":1,"b":2},"unassigned":[],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[{"a":1,"b":2}],"closest":null,"changed":null,"dropped":null,"explanation":{"unassigned":[],"conflict":null,"shortages":[]}}	[[0.000544,2,2,0]]	{"to": "busy"}	1	1
18f453ecd3a26673ff208a32e8dd050f	4d721864fcfb2571df0fece382977460	c0c1ad7072e8b3d823a258220e8cdeef	\N	\N	0	\N	\N	1	complete	{"strategy":{"name":"complete"},"time_limit":1.0}	\N	running	1	1	f	2026-12-24 23:20:27.855879+00	2026-12-24 23:20:27.864652+00	2026-12-24 23:20:27.974668+00	\N	\N	{"cost": 0, "bound": 30, "score": 27, "stats": {"nodes": 216315, "seconds": 0.10097694999967644, "failures": 301126, "restarts": 0, "max_depth": 27, "backtracks": 216288, "seconds_to_best": 0.0006214860004547518, "constraint_checks": 23738443}, "total": 30, "optimal": false, "outcome": "partial", "assigned": 27, "objective": null, "cost_bound": 0, "stop_reason": null, "solution_count": 0}	{"assignment":{"p0":1,"p1":2,"p2":3,"p3":4,"p4":5,"p5":6,"p6":7,"p7":8,"p8":9,"p9":10,"p10":11,"p11":12,"p12":13,"p13":14,"p14":15,"p15":16,"p16":17,"p17":18,"p18":19,"p19":20,"p20":21,"p21":22,"p22":23,"p23":24,"p24":25,"p25":26,"p26":27},"unassigned":["p27","p28","p29"],"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[],"solutions":[],"closest":null,"changed":null,"dropped":null,"explanation":null}	[[0.000621,27,27,0]]	\N	1	1
\.


--
-- Data for Name: key_links; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.key_links (key_hash, owner, read_only, created_at) FROM stdin;
a222ff9ba36ae607e15b5023585134f0	4d721864fcfb2571df0fece382977460	f	2026-12-24 23:20:29.242612+00
d093aa787b505e61362f68adb757d71c	4d721864fcfb2571df0fece382977460	t	2026-12-24 23:20:30.536872+00
\.


--
-- Data for Name: webhook_deliveries; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.webhook_deliveries (id, webhook_id, type, data, status, attempts, error, created_at, next_attempt_at) FROM stdin;
18f453ebc2ef9e30e58fae70ff665cf8	18f453ebaeed5458b7a5a06d66872f69	job.ended	{"id": "18f453ebc18b237a202bace7fb13adb8", "error": null, "labels": {"keep": "", "term": "spring"}, "result": {"cost": 29, "bound": 6, "score": 6, "stats": {"nodes": 32, "seconds": 0.00444744600008562, "failures": 8, "restarts": 0, "max_depth": 6, "backtracks": 26, "seconds_to_best": 0.0034123939994969987, "constraint_checks": 441}, "total": 6, "optimal": true, "outcome": "solved", "assigned": 6, "objective": 28, "cost_bound": 29, "stop_reason": "solved", "solution_count": 1}, "status": "finished", "instance_id": "6f915ce2421e581d161f11723aa9e05f"}	delivered	1	\N	2026-12-24 23:20:23.27951+00	\N
18f453ebdbe213c8da0d288814720dd5	18f453ebaeed5458b7a5a06d66872f69	experiment.ended	{"id": "18f453ebc8f12afee55e423226813aa7", "status": "finished", "progress": {"total": 2, "failed": 0, "queued": 0, "deleted": 0, "running": 0, "finished": 2, "cancelled": 0}}	delivered	1	\N	2026-12-24 23:20:23.691741+00	\N
18f453ec929b8ef052594cce39175029	18f453ec5641561be6d6a33531f042a5	job.ended	{"id": "18f453ec56bf0f04edacf056d87e3ee1", "error": null, "labels": {"to": "gone"}, "result": {"cost": 0, "bound": 2, "score": 2, "stats": {"nodes": 1, "seconds": 0.0035027989997615805, "failures": 0, "restarts": 0, "max_depth": 1, "backtracks": 0, "seconds_to_best": 0.0005527140001504449, "constraint_checks": 2}, "total": 2, "optimal": true, "outcome": "solved", "assigned": 2, "objective": null, "cost_bound": 0, "stop_reason": "solved", "solution_count": 1}, "status": "finished", "instance_id": "706ce5d99c0e95726b95f1761c0fbf5e"}	failed	1	The receiver answered 410 Gone, so this webhook is disabled.	2026-12-24 23:20:26.764023+00	\N
18f453ecb2b20160efc5e56db121378f	18f453ecb17a296e970fcd16b87b22a2	job.ended	{"id": "18f453ecb1ea025902d67d5223ca0faa", "error": null, "labels": {"to": "busy"}, "result": {"cost": 0, "bound": 2, "score": 2, "stats": {"nodes": 1, "seconds": 0.0009413529996891157, "failures": 0, "restarts": 0, "max_depth": 1, "backtracks": 0, "seconds_to_best": 0.0005444620001071598, "constraint_checks": 2}, "total": 2, "optimal": true, "outcome": "solved", "assigned": 2, "objective": null, "cost_bound": 0, "stop_reason": "solved", "solution_count": 1}, "status": "finished", "instance_id": "706ce5d99c0e95726b95f1761c0fbf5e"}	pending	1	The receiver answered 503.	2026-12-24 23:20:27.30252+00	2026-12-25 23:20:27.759931+00
\.


--
-- Data for Name: webhooks; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.webhooks (id, owner, url, secret, events, labels, enabled, created_at, paused_until) FROM stdin;
18f453ebaeed5458b7a5a06d66872f69	4d721864fcfb2571df0fece382977460	http://127.0.0.1:41959/spring	whsec_5mJsU12JhLSviz7WAxSI8jAeLrZ3kcctzShlMA/QzdQ=	{job.ended,experiment.ended}	{"term": "spring"}	t	2026-12-24 23:20:22.947625+00	\N
18f453ec5641561be6d6a33531f042a5	4d721864fcfb2571df0fece382977460	http://127.0.0.1:41959/gone	whsec_qpSBZBCnr5sVJLNf/b5uJs73EXEMxosHpe6tHNKay94=	{job.ended}	{"to": "gone"}	f	2026-12-24 23:20:25.752704+00	\N
18f453ecb17a296e970fcd16b87b22a2	4d721864fcfb2571df0fece382977460	http://127.0.0.1:41959/busy	whsec_2AhV/3sY1oHJnWG47bZqf3U1bPnit7Jq42Hd+Oh1wjw=	{job.ended}	{"to": "busy"}	t	2026-12-24 23:20:27.283024+00	2026-12-25 23:20:27.759931+00
\.


--
-- Data for Name: workers; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.workers (id, slots, waiting_for, expires_at) FROM stdin;
18f453eb3be55241fd7f3456b84963c6	1	\N	2026-12-24 23:20:37.757042+00
\.


--
-- Name: alembic_version alembic_version_pkc; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);


--
-- Name: experiments experiments_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.experiments
    ADD CONSTRAINT experiments_pkey PRIMARY KEY (id);


--
-- Name: instances instances_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.instances
    ADD CONSTRAINT instances_pkey PRIMARY KEY (id);


--
-- Name: jobs jobs_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);


--
-- Name: key_links key_links_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.key_links
    ADD CONSTRAINT key_links_pkey PRIMARY KEY (key_hash);


--
-- Name: webhook_deliveries webhook_deliveries_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (id);


--
-- Name: webhooks webhooks_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_pkey PRIMARY KEY (id);


--
-- Name: workers workers_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);


--
-- Name: deliveries_by_webhook; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX deliveries_by_webhook ON public.webhook_deliveries USING btree (webhook_id, id);


--
-- Name: deliveries_due; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX deliveries_due ON public.webhook_deliveries USING btree (next_attempt_at) WHERE (next_attempt_at IS NOT NULL);


--
-- Name: experiments_by_idempotency_key; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX experiments_by_idempotency_key ON public.experiments USING btree (owner, idempotency_key) WHERE (idempotency_key IS NOT NULL);


--
-- Name: experiments_by_owner; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX experiments_by_owner ON public.experiments USING btree (owner, id);


--
-- Name: experiments_open; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX experiments_open ON public.experiments USING btree (id) WHERE (ended_at IS NULL);


--
-- Name: instances_by_owner; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX instances_by_owner ON public.instances USING btree (owner, "position");


--
-- Name: job_changes_by_transaction; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX job_changes_by_transaction ON public.job_changes USING btree (transaction);


--
-- Name: jobs_by_experiment; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_by_experiment ON public.jobs USING btree (experiment_id, id) WHERE (experiment_id IS NOT NULL);


--
-- Name: jobs_by_experiment_status; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_by_experiment_status ON public.jobs USING btree (experiment_id, status) WHERE (experiment_id IS NOT NULL);


--
-- Name: jobs_by_idempotency_key; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX jobs_by_idempotency_key ON public.jobs USING btree (owner, idempotency_key) WHERE (idempotency_key IS NOT NULL);


--
-- Name: jobs_by_instance; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_by_instance ON public.jobs USING btree (instance_id, id);


--
-- Name: jobs_by_label; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_by_label ON public.jobs USING gin (labels) WHERE (labels IS NOT NULL);


--
-- Name: jobs_by_outcome; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_by_outcome ON public.jobs USING btree (owner, outcome, id) WHERE (outcome IS NOT NULL);


--
-- Name: jobs_by_owner; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_by_owner ON public.jobs USING btree (owner, id);


--
-- Name: jobs_by_status; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_by_status ON public.jobs USING btree (owner, status, id);


--
-- Name: jobs_by_strategy; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_by_strategy ON public.jobs USING btree (owner, strategy, id);


--
-- Name: jobs_ended; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_ended ON public.jobs USING btree (finished_at) WHERE ((experiment_id IS NULL) AND (finished_at IS NOT NULL));


--
-- Name: jobs_queued; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_queued ON public.jobs USING btree (priority, id) WHERE (status = 'queued'::text);


--
-- Name: jobs_queued_wide; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_queued_wide ON public.jobs USING btree (priority, id) WHERE ((status = 'queued'::text) AND (cores > 1));


--
-- Name: jobs_running; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_running ON public.jobs USING btree (id) WHERE (status = 'running'::text);


--
-- Name: jobs_single; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX jobs_single ON public.jobs USING btree (owner, id) WHERE (experiment_id IS NULL);


--
-- Name: webhooks_by_owner; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX webhooks_by_owner ON public.webhooks USING btree (owner, id);


--
-- Name: jobs announce_job; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER announce_job AFTER DELETE OR UPDATE OF status, summary ON public.jobs FOR EACH ROW EXECUTE FUNCTION public.announce_job();


--
-- Name: jobs deliver_job_end; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER deliver_job_end AFTER UPDATE OF status ON public.jobs FOR EACH ROW WHEN (((new.experiment_id IS NULL) AND (old.finished_at IS NULL) AND (new.finished_at IS NOT NULL))) EXECUTE FUNCTION public.deliver_job_end();


--
-- Name: webhook_deliveries wait_for_webhook; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER wait_for_webhook BEFORE INSERT ON public.webhook_deliveries FOR EACH ROW WHEN ((new.status = 'pending'::text)) EXECUTE FUNCTION public.wait_for_webhook();


--
-- Name: jobs jobs_experiment_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES public.experiments(id) ON DELETE CASCADE;


--
-- Name: jobs jobs_instance_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_instance_id_fkey FOREIGN KEY (instance_id) REFERENCES public.instances(id);


--
-- Name: webhook_deliveries webhook_deliveries_webhook_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_webhook_id_fkey FOREIGN KEY (webhook_id) REFERENCES public.webhooks(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--

\unrestrict 66U7sFbKHBiw1prBe7ttTuKdHB0M0Ztu9WyGklODRPGnb1BhEbrESEPzaWX9Ge0

