"""Tasks, which ENEX version 4 keeps beside a note's content. Times are milliseconds since 1970."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TaskReminder:
    """One of a task's alarms."""

    created: int | None = None
    updated: int | None = None
    note_level_id: str | None = None
    reminder_date: int | None = None
    reminder_date_ui_option: str | None = None
    """`date_time`, `date_only` or `relative_to_due`."""
    time_zone: str | None = None
    due_date_offset: int | None = None
    reminder_status: str | None = None
    """`active` or `muted`."""


@dataclass(frozen=True, kw_only=True)
class Task:
    """A task. The content holds only a placeholder for its group."""

    title: str = ""
    created: int | None = None
    updated: int | None = None
    task_status: str | None = None
    """`open` or `completed`."""
    in_note: bool | None = None
    task_flag: bool | None = None
    sort_weight: str | None = None
    """Orders the tasks of a group, compared as text."""
    note_level_id: str | None = None
    task_group_note_level_id: str | None = None
    due_date: int | None = None
    due_date_ui_option: str | None = None
    """`date_time` or `date_only`."""
    time_zone: str | None = None
    recurrence: str | None = None
    """An iCalendar RRULE."""
    repeat_after_completion: bool | None = None
    status_updated: int | None = None
    creator: str | None = None
    last_editor: str | None = None
    reminders: tuple[TaskReminder, ...] = ()

    @property
    def completed(self) -> bool:
        return self.task_status == "completed"
