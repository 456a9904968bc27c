"""A webhook can be paused, when its receiver is overloaded."""

from alembic import op

revision = "0005"
down_revision = "0004"

PAUSES = """
ALTER TABLE webhooks ADD COLUMN paused_until timestamptz;

CREATE FUNCTION wait_for_webhook() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.next_attempt_at := greatest(
        NEW.next_attempt_at, (SELECT paused_until FROM webhooks WHERE id = NEW.webhook_id));
    RETURN NEW;
END $$;
CREATE TRIGGER wait_for_webhook BEFORE INSERT ON webhook_deliveries FOR EACH ROW
    WHEN (NEW.status = 'pending') EXECUTE FUNCTION wait_for_webhook();
"""


def upgrade() -> None:
    op.execute(PAUSES)
