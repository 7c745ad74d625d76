# For "promtool test rules": each alert fires when it should, and only then.
rule_files: [alerts.yml]

tests:
  - name: A healthy service is silent, with old failures and a dead letter from long ago
    interval: 1m
    input_series:
      - {series: 'up{job="pipewright", instance="a"}', values: 1x300}
      - {series: 'pipewright_dependency_up{dependency="kafka"}', values: 1x100 0 0 1x200}
      - {series: pipewright_backlog_age_seconds, values: 2x300}
      - {series: pipewright_task_wait_seconds, values: 30x300}
      - {series: pipewright_events_refused_total, values: 7x300}
      - {series: pipewright_dead_letters_total, values: 1x300}
      - {series: pipewright_dead_letters_kept, values: 1x300}
      - {series: 'pipewright_task_failures_total{task="test"}', values: 2x300}
      - {series: pipewright_disk_free_bytes, values: 5000000000x300}
      - {series: pipewright_paused, values: 0x300}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[5h])', eval_time: 5h, exp_samples: []}

  - name: Everything goes wrong
    interval: 1m
    input_series:
      - {series: 'up{job="pipewright", instance="a"}', values: 0x20}
      - {series: 'pipewright_dependency_up{dependency="kafka"}', values: 0x20}
      - {series: 'pipewright_dependency_up{dependency="slack"}', values: 0x20}
      - {series: pipewright_backlog_age_seconds, values: 0+60x20}
      - {series: pipewright_task_wait_seconds, values: 1000x20}
      - {series: pipewright_events_refused_total, values: 0+1x20}
      - {series: pipewright_dead_letters_total, values: 0 1x20}
      - {series: pipewright_dead_letters_kept, values: 0 1x20}
      - {series: 'pipewright_task_failures_total{task="test"}', values: 0 1x20}
      - {series: pipewright_disk_free_bytes, values: 500000000x20}
      - {series: pipewright_paused, values: 0x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="PipewrightDown"}', value: 1}
          - {labels: '{alertname="PipewrightNodeDown"}', value: 1}
          - {labels: '{alertname="PipewrightCannotWork"}', value: 1}
          - {labels: '{alertname="PipewrightOutsideServiceFailing"}', value: 1}
          - {labels: '{alertname="PipewrightSignalsWaiting"}', value: 1}
          - {labels: '{alertname="PipewrightTasksWaiting"}', value: 1}
          - {labels: '{alertname="PipewrightRefusingEvents"}', value: 1}
          - {labels: '{alertname="PipewrightUnreadableEvents"}', value: 1}
          - {labels: '{alertname="PipewrightTasksGivenUp"}', value: 1}
          - {labels: '{alertname="PipewrightDiskLow"}', value: 1}

  - name: Tasks may wait during a pause, which is itself reported after four hours
    interval: 1m
    input_series:
      - {series: 'up{job="pipewright", instance="a"}', values: 1x300}
      - {series: pipewright_task_wait_seconds, values: 0+60x300}
      - {series: pipewright_paused, values: 1x300}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 3h, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 5h
        exp_samples:
          - {labels: '{alertname="PipewrightLeftPaused"}', value: 1}
