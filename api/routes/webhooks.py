"""/v1/webhooks"""

import logging
from datetime import datetime
from typing import Annotated, Any, get_args

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from pydantic import BaseModel, Field

from api.dependencies import Cursor, Limit, TheService, Writer
from api.experiments.reading import validate
from api.labels import read_labels
from api.openapi import request_body
from api.problems import Problem, not_found, problems
from api.replies import json_reply
from api.schemas import Paged
from api.uploads import read_small_json
from solver.model.base import Settings
from solver.model.errors import InputError
from store import webhooks
from store.webhook_urls import destination_of
from store.webhooks import MOST_WEBHOOKS, DeliveryStatus, Event

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/webhooks", tags=["Webhooks"])


class WebhookRequest(Settings):
    """Where to send word when a job or an experiment ends."""

    url: str = Field(max_length=2000, description="On a host that the server's operator has allowed.")
    events: list[Event] = Field(list(get_args(Event)), min_length=1, description="What to send.")
    labels: Any = Field({}, description="Hear only of jobs that have all of these labels.")


class Webhook(BaseModel):
    """A webhook, without its secret."""

    id: str = Field(description="The webhook's id.")
    url: str = Field(description="Where messages are sent.")
    events: list[Event] = Field(description="What is sent.")
    labels: dict[str, str] = Field(description="The labels that a job must have.")
    enabled: bool = Field(description="False once the receiver has answered 410 Gone.")
    created_at: datetime = Field(description="When it was added.")


class NewWebhook(Webhook):
    """A webhook that has just been added."""

    secret: str = Field(description="Signs its messages. It is shown only this once.")


class WebhookPage(Paged):
    """A page of webhooks."""

    items: list[Webhook] = Field(description="Newest first.")


class Delivery(BaseModel):
    """One message, and what became of it."""

    id: str = Field(description="Sent as `webhook-id`, the same in every attempt.")
    type: Event = Field(description="The event.")
    data: dict[str, Any] = Field(description="The job or the experiment, in brief.")
    status: DeliveryStatus = Field(description="`failed` after the last attempt.")
    attempts: int = Field(description="How often it was sent.")
    error: str | None = Field(description="Why the last attempt failed.")
    created_at: datetime = Field(description="When the event happened.")
    next_attempt_at: datetime | None = Field(description="When it is sent next, while it is `pending`.")


class DeliveryPage(Paged):
    """A page of deliveries."""

    items: list[Delivery] = Field(description="Newest first.")


# A webhook's address may hold a token, so a read-only key sees none of these routes.
async def find_webhook(
    webhook_id: Annotated[str, Path(description="The webhook's id.")], service: TheService, owner: Writer
) -> webhooks.Webhook:
    webhook = await service.query(webhooks.get_webhook, owner, webhook_id)
    if webhook is None:
        raise not_found("webhook", webhook_id)
    return webhook


TheWebhook = Annotated[webhooks.Webhook, Depends(find_webhook)]
BODY = request_body(WebhookRequest, {"Every job and experiment": {"url": "https://hooks.example.org/cutoff"}})


@router.post("", status_code=201, response_model=NewWebhook, responses=problems(409, 413), openapi_extra=BODY)
async def create_webhook(request: Request, service: TheService, owner: Writer) -> Response:
    """Have a signed message sent whenever one of your jobs or experiments ends."""
    if not service.settings.webhook_hosts:
        raise Problem(
            403, "Webhooks are off until the server's operator lists hosts in CUTOFF_WEBHOOK_HOSTS."
        )
    given = validate(WebhookRequest, await read_small_json(request))
    try:
        destination_of(given.url, service.settings.webhook_hosts)
    except ValueError as error:
        raise InputError.at("/url", str(error)) from None
    try:
        labels = read_labels(given.labels)
    except InputError as error:
        raise error.under("/labels") from None
    added = await service.query(
        webhooks.add_webhook, owner, given.url, list(dict.fromkeys(given.events)), labels
    )
    if added is None:
        raise Problem(409, f"You have {MOST_WEBHOOKS} webhooks, which is the limit. Delete one first.")
    webhook, secret = added
    log.info("webhook %s: added", webhook.id)
    return json_reply(
        vars(webhook) | {"secret": secret}, 201, {"Location": f"{request.url.path}/{webhook.id}"}
    )


@router.get("", response_model=WebhookPage)
async def list_webhooks(
    service: TheService, owner: Writer, cursor: Cursor = None, limit: Limit = 50
) -> Response:
    """Webhooks, newest first."""
    return json_reply(await service.query(webhooks.list_webhooks, owner, cursor, limit))


@router.get("/{webhook_id}", response_model=Webhook, responses=problems(404))
async def read_webhook(webhook: TheWebhook) -> Response:
    """A webhook."""
    return json_reply(webhook)


@router.delete("/{webhook_id}", status_code=204, responses=problems(404))
async def delete_webhook(webhook: TheWebhook, service: TheService) -> None:
    """Delete a webhook, with the messages that it has not been sent yet."""
    await service.query(webhooks.delete_webhook, webhook)
    log.info("webhook %s: deleted", webhook.id)


@router.get("/{webhook_id}/deliveries", response_model=DeliveryPage, responses=problems(404))
async def list_deliveries(
    webhook: TheWebhook,
    service: TheService,
    status: Annotated[DeliveryStatus | None, Query(description="Only those with this status.")] = None,
    cursor: Cursor = None,
    limit: Limit = 50,
) -> Response:
    """The webhook's messages of the last 30 days, newest first."""
    return json_reply(await service.query(webhooks.list_deliveries, webhook, status, cursor, limit))


@router.post(
    "/{webhook_id}/deliveries/{delivery_id}/retry",
    status_code=202,
    response_model=Delivery,
    responses=problems(404, 409),
)
async def retry_delivery(
    webhook: TheWebhook,
    delivery_id: Annotated[str, Path(description="The delivery's id.")],
    service: TheService,
) -> Response:
    """Send a message again now."""
    if not webhook.enabled:
        raise Problem(409, "This webhook is disabled, as its receiver answered 410 Gone. Add it anew.")
    delivery = await service.query(webhooks.send_again, webhook, delivery_id)
    if delivery is None:
        raise Problem(404, f"This webhook has no delivery with the id {delivery_id[:64]!r}.")
    return json_reply(delivery, 202)
