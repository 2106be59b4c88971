# docs/runbook.md says what to do about each alert. A ward is the targets that share `job` and `ward`.
# Every node of a cluster shows all of its alarms, so those gauges take the maximum over a ward and never the sum.
groups:
  - name: streamdetect-daemon
    rules:
      - alert: StreamDetectDown
        expr: up{job=~"streamdetect.*"} == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          runbook: docs/runbook.md#streamdetectdown

      - alert: StreamDetectAbsent
        expr: |
          (group by (job, ward) (last_over_time(up{job=~"streamdetect.*"}[1d])) unless on (job, ward) up)
          or absent(up{job=~"streamdetect.*"})
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: 'Prometheus has no target for {{ or $labels.ward $labels.job "StreamDetect" }}.'
          runbook: docs/runbook.md#streamdetectabsent

      - alert: StreamDetectRestarting
        expr: changes(streamdetect_start_time_seconds[15m]) >= 3
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has restarted {{ $value }} times in 15 minutes."
          runbook: docs/runbook.md#streamdetectrestarting

      - alert: StreamDetectJournalFailing
        expr: min by (job, ward) (streamdetect_journal_healthy) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: The journal cannot store events, or has lost some.
          runbook: docs/runbook.md#streamdetectjournalfailing

      - alert: StreamDetectDegraded
        expr: max by (job, ward, kind) (streamdetect_alarms_active{kind=~"overloaded|gpu_failed|model_refused|clip_not_stored|forward_failing|cluster_degraded"}) > 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "The technical alarm {{ $labels.kind }} is active."
          runbook: docs/runbook.md#streamdetectdegraded

  - name: streamdetect-beds
    rules:
      # Without `instance`, so that a bed's minute runs on when it moves to another node.
      - alert: StreamDetectBedNotAnalysed
        expr: max by (job, ward, bed) (streamdetect_bed_expected > streamdetect_bed_analysing)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Bed {{ $labels.bed }} is not analysed."
          runbook: docs/runbook.md#streamdetectbednotanalysed

      - alert: StreamDetectNoBeds
        expr: group by (job, ward) (streamdetect_build_info) unless on (job, ward) streamdetect_bed_expected
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The ward has no beds.
          runbook: docs/runbook.md#streamdetectnobeds

      - alert: StreamDetectPoorSignal
        expr: max by (job, ward, bed) (streamdetect_poor_signal) == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Bed {{ $labels.bed }} has had a poor signal for 15 minutes."
          runbook: docs/runbook.md#streamdetectpoorsignal

      - alert: StreamDetectFrequentGaps
        expr: sum by (job, ward, bed) (increase(streamdetect_gaps_total[10m])) > 5
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Bed {{ $labels.bed }} keeps losing samples."
          runbook: docs/runbook.md#streamdetectfrequentgaps

      - alert: StreamDetectAnalysisSlow
        expr: histogram_quantile(0.99, sum by (job, ward, instance, le) (rate(streamdetect_window_latency_seconds_bucket{model="seizure"}[5m]))) > 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "On {{ $labels.instance }}, seizure scores come over a second late."
          runbook: docs/runbook.md#streamdetectanalysisslow

  - name: streamdetect-alarms
    rules:
      # A station hears a whole cluster, but no other daemon, even one that was given the same labels.
      - record: instance:streamdetect_stations:listening
        expr: |
          (streamdetect_stations and on (job, instance) streamdetect_cluster_nodes) * 0
            + on (job, ward) group_left sum by (job, ward) (streamdetect_stations and on (job, instance) streamdetect_cluster_nodes)
          or streamdetect_stations

      - alert: StreamDetectAlarmWithoutStation
        expr: |
          max by (job, ward) (
            sum without (kind) (streamdetect_alarms_unacknowledged) > 0 and on (job, instance) instance:streamdetect_stations:listening == 0
          )
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: "An alarm has no station listening. Unacknowledged: {{ $value }}."
          runbook: docs/runbook.md#streamdetectalarmwithoutstation

      - alert: StreamDetectNoStation
        expr: count by (job, ward) (streamdetect_bed_expected == 1 and on (job, instance) instance:streamdetect_stations:listening == 0)
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Nobody would hear an alarm. Monitored beds: {{ $value }}."
          runbook: docs/runbook.md#streamdetectnostation

      - alert: StreamDetectAlarmOverdue
        expr: max by (job, ward) (streamdetect_alarm_longest_wait_seconds{priority="high"}) > 300
        labels:
          severity: critical
        annotations:
          summary: An alarm of high priority has waited for over 5 minutes.
          runbook: docs/runbook.md#streamdetectalarmoverdue

  - name: streamdetect-forwarding
    rules:
      - alert: StreamDetectForwardingFails
        expr: |
          sum by (job, ward, target) (increase(streamdetect_forward_failures_total[5m])) > 0
          and max by (job, ward, target) (streamdetect_forward_backlog_events) > 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "Alarms are not reaching {{ $labels.target }}."
          runbook: docs/runbook.md#streamdetectforwardingfails

      - alert: StreamDetectForwardingBehind
        expr: max by (job, ward, target) (streamdetect_forward_backlog_events) > 100
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} events wait for {{ $labels.target }}."
          runbook: docs/runbook.md#streamdetectforwardingbehind

  - name: streamdetect-cluster
    rules:
      - alert: StreamDetectClusterNoLeader
        expr: max by (job, ward) (streamdetect_cluster_leader) == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: The cluster has no leader.
          runbook: docs/runbook.md#streamdetectclusternoleader

      # The node that sees the fewest, so that a split shows too.
      - alert: StreamDetectClusterLostNode
        expr: min by (job, ward) (streamdetect_cluster_nodes) < max by (job, ward) (max_over_time(streamdetect_cluster_nodes[1h]))
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "The cluster has fewer nodes than in the last hour: {{ $value }}."
          runbook: docs/runbook.md#streamdetectclusterlostnode

      - alert: StreamDetectClusterBedsWaiting
        expr: max by (job, ward) (streamdetect_cluster_beds_waiting) > 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: "Beds that no node is analysing: {{ $value }}."
          runbook: docs/runbook.md#streamdetectclusterbedswaiting
