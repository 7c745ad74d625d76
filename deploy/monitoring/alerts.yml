# Alerts about Pipewright itself. Incidents of pipelines go to Slack and the forge.
groups:
  - name: pipewright
    rules:
      - alert: PipewrightDown
        expr: absent(up{job="pipewright"} == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No node answers, so nobody is on call for the pipelines. A wrong viewer token looks the same.

      - alert: PipewrightNodeDown
        expr: up{job="pipewright"} == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer. Other nodes take over its work."

      - alert: PipewrightCannotWork
        expr: min by (dependency) (pipewright_dependency_up{dependency=~"database|kafka|disk|workers|orchestrators"}) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The check '{{ $labels.dependency }}' is failing. GET /q/health/ready and the log say more."

      - alert: PipewrightOutsideServiceFailing
        expr: min by (dependency) (pipewright_dependency_up{dependency=~"forge|slack|model"}) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Calls to the {{ $labels.dependency }} service fail. Run 'pipewright doctor'."

      - alert: PipewrightSignalsWaiting
        expr: max(pipewright_backlog_age_seconds) > 300
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The oldest signal has waited {{ $value | humanizeDuration }} to be grouped."

      - alert: PipewrightTasksWaiting
        expr: max(pipewright_task_wait_seconds) > 900 unless max(pipewright_paused) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The oldest task has waited {{ $value | humanizeDuration }}. Add workers."

      - alert: PipewrightRefusingEvents
        expr: sum(increase(pipewright_events_refused_total[10m])) > 0
        labels: {severity: critical}
        annotations:
          summary: The backlog is full, and senders that do not retry lose events. See PIPEWRIGHT_BACKLOG.

      - alert: PipewrightUnreadableEvents
        expr: sum(increase(pipewright_dead_letters_total[1h])) > 0 and max(pipewright_dead_letters_kept) > 0
        labels: {severity: warning}
        annotations:
          summary: Kafka messages could not be read. Correct and replay them on the page /dead-letters.

      - alert: PipewrightTasksGivenUp
        expr: sum by (task) (increase(pipewright_task_failures_total[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A '{{ $labels.task }}' task was given up. Its incident's timeline says why."

      - alert: PipewrightDiskLow
        expr: pipewright_disk_free_bytes < 2^30
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has {{ $value | humanize1024 }}B free for its data folder."

      - alert: PipewrightLeftPaused
        expr: max(pipewright_paused) == 1
        for: 4h
        labels: {severity: warning}
        annotations:
          summary: The agents have been paused for four hours. Run 'pipewright resume' if that was forgotten.
