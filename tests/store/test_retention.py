import pytest
from sqlalchemy import text
from typer.testing import CliRunner

from bench.service_stack import TINY
from cli.main import app
from solver.model.instance import parse_instance
from solver.model.options import parse_options
from store import experiments, instances, jobs
from store.settings import Settings
from worker.upkeep import Upkeep

OPTIONS = jobs.pack_options(parse_options({}))
END = text("""
    UPDATE jobs SET status = 'finished', finished_at = now() - make_interval(days => :days)
    WHERE instance_id = :id
""")


@pytest.fixture
def names_left(database):
    """Fills the database with one instance for each case, and gives those of them that are still there."""
    with database.connect() as connection:

        def add(name, ended_days_ago=None, *, alone=False, labels=None, runs=0):
            packed = instances.pack_instance(parse_instance(TINY | {"name": name}), "me")
            instances.add_instance(connection, packed, alone)
            if runs:
                design = experiments.Design([packed.id], None, [{}], list(range(runs)))
                experiments.add_experiment(connection, "me", name, design, [OPTIONS], [], 100)
            else:
                jobs.add_job(connection, "me", jobs.NewJob(packed.id, OPTIONS, labels=labels))
            if ended_days_ago is not None:
                connection.execute(END, {"id": packed.id, "days": ended_days_ago})

        add("old", 40)
        add("old experiment", 40, runs=3)
        add("stored", 40, alone=True)
        add("kept", 40, labels={"keep": ""})
        add("recent", 20)
        add("queued")
        add("open experiment", runs=3)
        connection.execute(text("UPDATE instances SET created_at = now() - interval '50 days'"))
        yield lambda: {info.name for info in instances.list_instances(connection, "me").items}


SPARED = {"kept", "recent", "queued", "open experiment"}


def test_the_command_prunes_what_it_said_it_would(names_left, empty_database_url):
    def prune(*arguments):
        return CliRunner().invoke(app, ["prune", *arguments], env={"CUTOFF_DATABASE_URL": empty_database_url})

    assert "--days" in prune().stderr
    assert prune("--days=30", "--dry-run").stdout == "Would delete 2 jobs, 1 experiment and 2 instances.\n"
    assert prune("--days=30").stdout == "Deleted 2 jobs, 1 experiment and 2 instances.\n"
    assert names_left() == SPARED | {"stored"}
    prune("--days=30", "--stored-instances")
    assert names_left() == SPARED


@pytest.mark.parametrize(("days", "gone"), [(None, set()), (30, {"old", "old experiment"})])
def test_workers_prune_only_when_the_setting_is_given(names_left, database, days, gone):
    before = names_left()
    with database.connect() as connection:
        Upkeep(Settings(database_url="", retention_days=days), database, None, None).tidy(connection)
    assert before - names_left() == gone
