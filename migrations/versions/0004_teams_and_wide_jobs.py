"""Labels, linked keys, retention, webhooks, jobs on several cores, and changes that can be polled."""

from alembic import op

revision = "0004"
down_revision = "0003"

JOBS = """
ALTER TABLE jobs ADD COLUMN labels jsonb, ADD COLUMN cores integer NOT NULL DEFAULT 1,
                 ADD COLUMN cores_used integer;
CREATE INDEX jobs_by_label ON jobs USING gin (labels) WHERE labels IS NOT NULL;
CREATE INDEX jobs_queued_wide ON jobs (priority, id) WHERE status = 'queued' AND cores > 1;
CREATE INDEX jobs_ended ON jobs (finished_at) WHERE experiment_id IS NULL AND finished_at IS NOT NULL;

-- How the instances so far came in was not recorded, so retention spares them all.
ALTER TABLE instances ADD COLUMN is_stored_alone boolean NOT NULL DEFAULT true;

ALTER TABLE experiments ADD COLUMN ended_at timestamptz;
UPDATE experiments
SET ended_at = coalesce((SELECT max(finished_at) FROM jobs WHERE experiment_id = experiments.id), created_at)
WHERE NOT EXISTS (SELECT FROM jobs WHERE experiment_id = experiments.id AND status IN ('queued', 'running'));
CREATE INDEX experiments_open ON experiments (id) WHERE ended_at IS NULL;
"""

# The unlogged tables hold only what is made anew within seconds, so they need not survive a crash.
TABLES = """
CREATE UNLOGGED TABLE workers (
    id text COLLATE "C" PRIMARY KEY,
    slots integer NOT NULL,
    waiting_for text COLLATE "C",
    expires_at timestamptz NOT NULL
);

CREATE UNLOGGED TABLE job_changes (
    transaction xid8 NOT NULL DEFAULT pg_current_xact_id(),
    made_at timestamptz NOT NULL DEFAULT now(),
    change text NOT NULL
);
CREATE INDEX job_changes_by_transaction ON job_changes (transaction);

CREATE TABLE key_links (
    key_hash text COLLATE "C" PRIMARY KEY,
    owner text COLLATE "C" NOT NULL,
    read_only boolean NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE webhooks (
    id text COLLATE "C" PRIMARY KEY,
    owner text COLLATE "C" NOT NULL,
    url text NOT NULL,
    secret text NOT NULL,
    events text[] NOT NULL,
    labels jsonb NOT NULL,
    enabled boolean NOT NULL DEFAULT true,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX webhooks_by_owner ON webhooks (owner, id);

CREATE TABLE webhook_deliveries (
    -- Like every other id: the time in nanoseconds, then random digits.
    id text COLLATE "C" PRIMARY KEY
        DEFAULT to_hex(CAST(extract(epoch FROM clock_timestamp()) * 1e9 AS bigint))
                || left(md5(CAST(gen_random_uuid() AS text)), 16),
    webhook_id text COLLATE "C" NOT NULL REFERENCES webhooks (id) ON DELETE CASCADE,
    type text NOT NULL,
    data jsonb NOT NULL,
    status text NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'delivered', 'failed')),
    attempts integer NOT NULL DEFAULT 0,
    error text,
    created_at timestamptz NOT NULL DEFAULT now(),
    next_attempt_at timestamptz DEFAULT now()
);
CREATE INDEX deliveries_by_webhook ON webhook_deliveries (webhook_id, id);
CREATE INDEX deliveries_due ON webhook_deliveries (next_attempt_at) WHERE next_attempt_at IS NOT NULL;
"""

ANNOUNCEMENTS = """
CREATE OR REPLACE FUNCTION announce_job() RETURNS trigger LANGUAGE plpgsql AS $$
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
"""

# The lock skips a webhook that is being deleted, which would otherwise fail the write that ends the job.
OUTBOX = """
CREATE FUNCTION deliver_job_end() RETURNS trigger LANGUAGE plpgsql AS $$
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
CREATE TRIGGER deliver_job_end AFTER UPDATE OF status ON jobs FOR EACH ROW
    WHEN (NEW.experiment_id IS NULL AND OLD.finished_at IS NULL AND NEW.finished_at IS NOT NULL)
    EXECUTE FUNCTION deliver_job_end();
"""


def upgrade() -> None:
    for statements in (JOBS, TABLES, ANNOUNCEMENTS, OUTBOX):
        op.execute(statements)
