# promtool test rules rules.test.yml. Each case has a ward that is well beside the one that is not.
rule_files:
  - rules.yml
evaluation_interval: 30s

tests:
  - name: a daemon stops answering, and one missed scrape is forgiven
    interval: 30s
    input_series:
      - { series: 'up{job="streamdetect", ward="icu", instance="icu-1"}', values: 1 1 0x10 }
      - { series: 'up{job="streamdetect", ward="emu", instance="emu-1"}', values: 1 1 1 0 1x8 }
      - { series: 'up{job="node", ward="icu", instance="icu-9"}', values: 0x12 }
    alert_rule_test:
      - { alertname: StreamDetectDown, eval_time: 1m, exp_alerts: [] }
      - alertname: StreamDetectDown
        eval_time: 1m30s
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu, instance: icu-1 }
            exp_annotations: { summary: "icu-1 does not answer.", runbook: "docs/runbook.md#streamdetectdown" }
      - { alertname: StreamDetectAbsent, eval_time: 5m, exp_alerts: [] }

  - name: one ward leaves the targets, and another only replaces its machine
    interval: 30s
    input_series:
      - { series: 'up{job="streamdetect", ward="icu", instance="icu-1"}', values: 1 1 stale }
      - { series: 'up{job="streamdetect", ward="emu", instance="emu-1"}', values: 1 1 stale }
      - { series: 'up{job="streamdetect", ward="emu", instance="emu-2"}', values: _ _ 1x10 }
    alert_rule_test:
      - { alertname: StreamDetectAbsent, eval_time: 1m30s, exp_alerts: [] }
      - alertname: StreamDetectAbsent
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu }
            exp_annotations: { summary: "Prometheus has no target for icu.", runbook: "docs/runbook.md#streamdetectabsent" }

  - name: no target was ever there
    interval: 30s
    input_series:
      - { series: 'up{job="node", ward="icu", instance="icu-9"}', values: 1x10 }
    alert_rule_test:
      - alertname: StreamDetectAbsent
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "Prometheus has no target for StreamDetect.", runbook: "docs/runbook.md#streamdetectabsent" }

  - name: a crash loop, beside one restart
    interval: 30s
    input_series:
      - { series: 'streamdetect_start_time_seconds{job="streamdetect", ward="icu", instance="icu-1"}', values: 0 30 60 90x40 }
      - { series: 'streamdetect_start_time_seconds{job="streamdetect", ward="emu", instance="emu-1"}', values: 0 30x42 }
    alert_rule_test:
      - { alertname: StreamDetectRestarting, eval_time: 1m, exp_alerts: [] }
      - alertname: StreamDetectRestarting
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu, instance: icu-1 }
            exp_annotations: { summary: "icu-1 has restarted 3 times in 15 minutes.", runbook: "docs/runbook.md#streamdetectrestarting" }
      - { alertname: StreamDetectRestarting, eval_time: 20m, exp_alerts: [] }

  - name: the journal fails on two nodes, beside one slow write
    interval: 30s
    input_series:
      - { series: 'streamdetect_journal_healthy{job="streamdetect", ward="icu", instance="icu-1"}', values: 1 0x9 }
      - { series: 'streamdetect_journal_healthy{job="streamdetect", ward="icu", instance="icu-2"}', values: 1 0x9 }
      - { series: 'streamdetect_journal_healthy{job="streamdetect", ward="emu", instance="emu-1"}', values: 1 1 0 0 1x6 }
    alert_rule_test:
      - { alertname: StreamDetectJournalFailing, eval_time: 1m, exp_alerts: [] }
      - alertname: StreamDetectJournalFailing
        eval_time: 1m30s
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu }
            exp_annotations: { summary: "The journal cannot store events, or has lost some.", runbook: "docs/runbook.md#streamdetectjournalfailing" }

  - name: a fault of the daemon is one alert, and a patient's alarm is none
    interval: 30s
    input_series:
      - { series: 'streamdetect_alarms_active{job="streamdetect", ward="icu", instance="icu-1", kind="overloaded"}', values: 1x9 }
      - { series: 'streamdetect_alarms_active{job="streamdetect", ward="icu", instance="icu-2", kind="overloaded"}', values: 1x9 }
      - { series: 'streamdetect_alarms_active{job="streamdetect", ward="emu", instance="emu-1", kind="overloaded"}', values: 0x9 }
      - { series: 'streamdetect_alarms_active{job="streamdetect", ward="emu", instance="emu-1", kind="seizure"}', values: 1x9 }
    alert_rule_test:
      - { alertname: StreamDetectDegraded, eval_time: 1m30s, exp_alerts: [] }
      - alertname: StreamDetectDegraded
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu, kind: overloaded }
            exp_annotations: { summary: "The technical alarm overloaded is active.", runbook: "docs/runbook.md#streamdetectdegraded" }

  - name: a blind bed, beside its namesake, a vacant bed and one that starts
    interval: 30s
    input_series:
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="icu", instance="icu-1", bed="A"}', values: 1x9 }
      - { series: 'streamdetect_bed_analysing{job="streamdetect", ward="icu", instance="icu-1", bed="A"}', values: 1 0x4 1x3 }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="emu", instance="emu-1", bed="A"}', values: 1x9 }
      - { series: 'streamdetect_bed_analysing{job="streamdetect", ward="emu", instance="emu-1", bed="A"}', values: 1x9 }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="icu", instance="icu-1", bed="B"}', values: 0x9 }
      - { series: 'streamdetect_bed_analysing{job="streamdetect", ward="icu", instance="icu-1", bed="B"}', values: 0x9 }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="icu", instance="icu-1", bed="C"}', values: 1x9 }
      - { series: 'streamdetect_bed_analysing{job="streamdetect", ward="icu", instance="icu-1", bed="C"}', values: 1 1 1 0 1x5 }
    alert_rule_test:
      - { alertname: StreamDetectBedNotAnalysed, eval_time: 1m, exp_alerts: [] }
      - alertname: StreamDetectBedNotAnalysed
        eval_time: 1m30s
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu, bed: A }
            exp_annotations: { summary: "Bed A is not analysed.", runbook: "docs/runbook.md#streamdetectbednotanalysed" }
      - { alertname: StreamDetectBedNotAnalysed, eval_time: 3m, exp_alerts: [] }

  - name: two beds move to another node, and one stays blind
    interval: 30s
    input_series:
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="icu", instance="icu-1", bed="A"}', values: 1 1 stale }
      - { series: 'streamdetect_bed_analysing{job="streamdetect", ward="icu", instance="icu-1", bed="A"}', values: 0 0 stale }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="icu", instance="icu-2", bed="A"}', values: _ _ 1x5 }
      - { series: 'streamdetect_bed_analysing{job="streamdetect", ward="icu", instance="icu-2", bed="A"}', values: _ _ 0x5 }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="icu", instance="icu-1", bed="B"}', values: 1 1 stale }
      - { series: 'streamdetect_bed_analysing{job="streamdetect", ward="icu", instance="icu-1", bed="B"}', values: 1 1 stale }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="icu", instance="icu-2", bed="B"}', values: _ _ 1x5 }
      - { series: 'streamdetect_bed_analysing{job="streamdetect", ward="icu", instance="icu-2", bed="B"}', values: _ _ 0 1x4 }
    alert_rule_test:
      - alertname: StreamDetectBedNotAnalysed
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu, bed: A }
            exp_annotations: { summary: "Bed A is not analysed.", runbook: "docs/runbook.md#streamdetectbednotanalysed" }

  - name: a ward finds no stream, beside a cluster with an idle node
    interval: 30s
    input_series:
      - { series: 'streamdetect_build_info{job="streamdetect", ward="icu", instance="icu-1"}', values: 1x22 }
      - { series: 'streamdetect_build_info{job="streamdetect", ward="emu", instance="emu-1"}', values: 1x22 }
      - { series: 'streamdetect_build_info{job="streamdetect", ward="emu", instance="emu-2"}', values: 1x22 }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="emu", instance="emu-1", bed="A"}', values: 0x22 }
    alert_rule_test:
      - { alertname: StreamDetectNoBeds, eval_time: 9m, exp_alerts: [] }
      - alertname: StreamDetectNoBeds
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu }
            exp_annotations: { summary: "The ward has no beds.", runbook: "docs/runbook.md#streamdetectnobeds" }

  - name: a poor signal lasts, beside one that is mended
    interval: 30s
    input_series:
      - { series: 'streamdetect_poor_signal{job="streamdetect", ward="icu", instance="icu-1", bed="A"}', values: 1x32 }
      - { series: 'streamdetect_poor_signal{job="streamdetect", ward="emu", instance="emu-1", bed="A"}', values: 1x20 0x11 }
    alert_rule_test:
      - { alertname: StreamDetectPoorSignal, eval_time: 14m, exp_alerts: [] }
      - alertname: StreamDetectPoorSignal
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu, bed: A }
            exp_annotations: { summary: "Bed A has had a poor signal for 15 minutes.", runbook: "docs/runbook.md#streamdetectpoorsignal" }

  - name: gaps keep coming, beside two
    interval: 30s
    input_series:
      - { series: 'streamdetect_gaps_total{job="streamdetect", ward="icu", instance="icu-1", bed="A"}', values: 0+1x30 }
      - { series: 'streamdetect_gaps_total{job="streamdetect", ward="emu", instance="emu-1", bed="A"}', values: 0 1 2x28 }
    alert_rule_test:
      - { alertname: StreamDetectFrequentGaps, eval_time: 5m, exp_alerts: [] }
      - alertname: StreamDetectFrequentGaps
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu, bed: A }
            exp_annotations: { summary: "Bed A keeps losing samples.", runbook: "docs/runbook.md#streamdetectfrequentgaps" }

  - name: 5% of seizure scores are late, beside 0.5% and late spike scores
    interval: 30s
    input_series:
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="icu", instance="icu-1", model="seizure", le="1"}', values: 0+950x30 }
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="icu", instance="icu-1", model="seizure", le="3"}', values: 0+1000x30 }
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="icu", instance="icu-1", model="seizure", le="+Inf"}', values: 0+1000x30 }
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="emu", instance="emu-1", model="seizure", le="1"}', values: 0+995x30 }
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="emu", instance="emu-1", model="seizure", le="3"}', values: 0+1000x30 }
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="emu", instance="emu-1", model="seizure", le="+Inf"}', values: 0+1000x30 }
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="emu", instance="emu-1", model="spike", le="1"}', values: 0+0x30 }
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="emu", instance="emu-1", model="spike", le="3"}', values: 0+1000x30 }
      - { series: 'streamdetect_window_latency_seconds_bucket{job="streamdetect", ward="emu", instance="emu-1", model="spike", le="+Inf"}', values: 0+1000x30 }
    alert_rule_test:
      - { alertname: StreamDetectAnalysisSlow, eval_time: 5m, exp_alerts: [] }
      - alertname: StreamDetectAnalysisSlow
        eval_time: 7m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu, instance: icu-1 }
            exp_annotations: { summary: "On icu-1, seizure scores come over a second late.", runbook: "docs/runbook.md#streamdetectanalysisslow" }

  - name: an alarm has no station until one connects, beside a heard ward and a quiet one
    interval: 30s
    input_series:
      - { series: 'streamdetect_stations{job="streamdetect", ward="icu", instance="icu-1"}', values: 0x4 1x4 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", ward="icu", instance="icu-1", kind="seizure"}', values: 0 1x8 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", ward="icu", instance="icu-1", kind="stream_lost"}', values: 0 2x8 }
      - { series: 'streamdetect_stations{job="streamdetect", ward="emu", instance="emu-1"}', values: 1x9 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", ward="emu", instance="emu-1", kind="seizure"}', values: 1x9 }
      - { series: 'streamdetect_stations{job="streamdetect", ward="lab", instance="lab-1"}', values: 0x9 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", ward="lab", instance="lab-1", kind="seizure"}', values: 0x9 }
    alert_rule_test:
      - { alertname: StreamDetectAlarmWithoutStation, eval_time: 30s, exp_alerts: [] }
      - alertname: StreamDetectAlarmWithoutStation
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu }
            exp_annotations: { summary: "An alarm has no station listening. Unacknowledged: 3.", runbook: "docs/runbook.md#streamdetectalarmwithoutstation" }
      - { alertname: StreamDetectAlarmWithoutStation, eval_time: 2m30s, exp_alerts: [] }

  - name: a station on any node hears the cluster, and no other cluster
    interval: 30s
    input_series:
      - { series: 'streamdetect_stations{job="streamdetect", ward="icu", instance="icu-1"}', values: 0x9 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", ward="icu", instance="icu-1", kind="seizure"}', values: 1x9 }
      - { series: 'streamdetect_cluster_nodes{job="streamdetect", ward="icu", instance="icu-1"}', values: 2x9 }
      - { series: 'streamdetect_stations{job="streamdetect", ward="icu", instance="icu-2"}', values: 1x3 0x5 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", ward="icu", instance="icu-2", kind="seizure"}', values: 1x9 }
      - { series: 'streamdetect_cluster_nodes{job="streamdetect", ward="icu", instance="icu-2"}', values: 2x9 }
      - { series: 'streamdetect_stations{job="streamdetect", ward="emu", instance="emu-1"}', values: 0x9 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", ward="emu", instance="emu-1", kind="seizure"}', values: 1x9 }
      - { series: 'streamdetect_cluster_nodes{job="streamdetect", ward="emu", instance="emu-1"}', values: 2x9 }
      - { series: 'streamdetect_stations{job="streamdetect", ward="emu", instance="emu-2"}', values: 2x9 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", ward="emu", instance="emu-2", kind="seizure"}', values: 1x9 }
      - { series: 'streamdetect_cluster_nodes{job="streamdetect", ward="emu", instance="emu-2"}', values: 2x9 }
    alert_rule_test:
      - { alertname: StreamDetectAlarmWithoutStation, eval_time: 1m30s, exp_alerts: [] }
      - alertname: StreamDetectAlarmWithoutStation
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu }
            exp_annotations: { summary: "An alarm has no station listening. Unacknowledged: 1.", runbook: "docs/runbook.md#streamdetectalarmwithoutstation" }

  - name: lone daemons without a ward label do not hear each other
    interval: 30s
    input_series:
      - { series: 'streamdetect_stations{job="streamdetect", instance="icu-1"}', values: 0x9 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", instance="icu-1", kind="seizure"}', values: 1x9 }
      - { series: 'streamdetect_stations{job="streamdetect", instance="emu-1"}', values: 1x9 }
      - { series: 'streamdetect_alarms_unacknowledged{job="streamdetect", instance="emu-1", kind="seizure"}', values: 1x9 }
    alert_rule_test:
      - alertname: StreamDetectAlarmWithoutStation
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect }
            exp_annotations: { summary: "An alarm has no station listening. Unacknowledged: 1.", runbook: "docs/runbook.md#streamdetectalarmwithoutstation" }

  - name: monitored beds have no station, beside a heard ward and a vacant one
    interval: 30s
    input_series:
      - { series: 'streamdetect_stations{job="streamdetect", ward="icu", instance="icu-1"}', values: 0x12 }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="icu", instance="icu-1", bed="A"}', values: 1x12 }
      - { series: 'streamdetect_stations{job="streamdetect", ward="emu", instance="emu-1"}', values: 1x12 }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="emu", instance="emu-1", bed="A"}', values: 1x12 }
      - { series: 'streamdetect_stations{job="streamdetect", ward="lab", instance="lab-1"}', values: 0x12 }
      - { series: 'streamdetect_bed_expected{job="streamdetect", ward="lab", instance="lab-1", bed="A"}', values: 0x12 }
    alert_rule_test:
      - { alertname: StreamDetectNoStation, eval_time: 4m, exp_alerts: [] }
      - alertname: StreamDetectNoStation
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu }
            exp_annotations: { summary: "Nobody would hear an alarm. Monitored beds: 1.", runbook: "docs/runbook.md#streamdetectnostation" }

  - name: a high alarm waits, beside a low one
    interval: 30s
    input_series:
      - { series: 'streamdetect_alarm_longest_wait_seconds{job="streamdetect", ward="icu", instance="icu-1", priority="high"}', values: 0+30x12 0 }
      - { series: 'streamdetect_alarm_longest_wait_seconds{job="streamdetect", ward="emu", instance="emu-1", priority="low"}', values: 0+30x13 }
    alert_rule_test:
      - { alertname: StreamDetectAlarmOverdue, eval_time: 5m, exp_alerts: [] }
      - alertname: StreamDetectAlarmOverdue
        eval_time: 5m30s
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu }
            exp_annotations: { summary: "An alarm of high priority has waited for over 5 minutes.", runbook: "docs/runbook.md#streamdetectalarmoverdue" }
      - { alertname: StreamDetectAlarmOverdue, eval_time: 6m30s, exp_alerts: [] }

  - name: a target fails, beside one that recovered and one that is busy
    interval: 30s
    input_series:
      - { series: 'streamdetect_forward_failures_total{job="streamdetect", ward="icu", instance="icu-1", target="webhook"}', values: 0+1x12 }
      - { series: 'streamdetect_forward_backlog_events{job="streamdetect", ward="icu", instance="icu-1", target="webhook"}', values: 3x12 }
      - { series: 'streamdetect_forward_failures_total{job="streamdetect", ward="emu", instance="emu-1", target="webhook"}', values: 0 1 2x10 }
      - { series: 'streamdetect_forward_backlog_events{job="streamdetect", ward="emu", instance="emu-1", target="webhook"}', values: 1 1 0x10 }
      - { series: 'streamdetect_forward_failures_total{job="streamdetect", ward="lab", instance="lab-1", target="webhook"}', values: 0x12 }
      - { series: 'streamdetect_forward_backlog_events{job="streamdetect", ward="lab", instance="lab-1", target="webhook"}', values: 5x12 }
    alert_rule_test:
      - { alertname: StreamDetectForwardingFails, eval_time: 2m, exp_alerts: [] }
      - alertname: StreamDetectForwardingFails
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu, target: webhook }
            exp_annotations: { summary: "Alarms are not reaching webhook.", runbook: "docs/runbook.md#streamdetectforwardingfails" }
      - { alertname: StreamDetectForwardingBehind, eval_time: 6m, exp_alerts: [] }

  - name: a target is slow, beside one that catches up
    interval: 30s
    input_series:
      - { series: 'streamdetect_forward_failures_total{job="streamdetect", ward="icu", instance="icu-1", target="webhook"}', values: 0x12 }
      - { series: 'streamdetect_forward_backlog_events{job="streamdetect", ward="icu", instance="icu-1", target="webhook"}', values: 500x12 }
      - { series: 'streamdetect_forward_failures_total{job="streamdetect", ward="emu", instance="emu-1", target="webhook"}', values: 0x12 }
      - { series: 'streamdetect_forward_backlog_events{job="streamdetect", ward="emu", instance="emu-1", target="webhook"}', values: 500-50x10 }
    alert_rule_test:
      - alertname: StreamDetectForwardingBehind
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu, target: webhook }
            exp_annotations: { summary: "500 events wait for webhook.", runbook: "docs/runbook.md#streamdetectforwardingbehind" }

  - name: no node leads, beside a change of leader
    interval: 30s
    input_series:
      - { series: 'streamdetect_cluster_leader{job="streamdetect", ward="icu", instance="icu-1"}', values: 1 0x8 }
      - { series: 'streamdetect_cluster_leader{job="streamdetect", ward="icu", instance="icu-2"}', values: 0x9 }
      - { series: 'streamdetect_cluster_leader{job="streamdetect", ward="emu", instance="emu-1"}', values: 1 0x8 }
      - { series: 'streamdetect_cluster_leader{job="streamdetect", ward="emu", instance="emu-2"}', values: 0 0 1x7 }
    alert_rule_test:
      - { alertname: StreamDetectClusterNoLeader, eval_time: 30s, exp_alerts: [] }
      - alertname: StreamDetectClusterNoLeader
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu }
            exp_annotations: { summary: "The cluster has no leader.", runbook: "docs/runbook.md#streamdetectclusternoleader" }

  - name: a node stays away, beside a smaller cluster whose node restarts
    interval: 30s
    input_series:
      - { series: 'streamdetect_cluster_nodes{job="streamdetect", ward="icu", instance="icu-1"}', values: 3 3 2x130 }
      - { series: 'streamdetect_cluster_nodes{job="streamdetect", ward="icu", instance="icu-2"}', values: 3 3 stale }
      - { series: 'streamdetect_cluster_nodes{job="streamdetect", ward="emu", instance="emu-1"}', values: 2 2 1 1 2x128 }
    alert_rule_test:
      - { alertname: StreamDetectClusterLostNode, eval_time: 2m30s, exp_alerts: [] }
      - alertname: StreamDetectClusterLostNode
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamdetect, ward: icu }
            exp_annotations: { summary: "The cluster has fewer nodes than in the last hour: 2.", runbook: "docs/runbook.md#streamdetectclusterlostnode" }
      - { alertname: StreamDetectClusterLostNode, eval_time: 62m, exp_alerts: [] }

  - name: beds wait for a node, beside a quick move
    interval: 30s
    input_series:
      - { series: 'streamdetect_cluster_beds_waiting{job="streamdetect", ward="icu", instance="icu-1"}', values: 0 20x8 }
      - { series: 'streamdetect_cluster_beds_waiting{job="streamdetect", ward="emu", instance="emu-1"}', values: 0 0 20 0x6 }
    alert_rule_test:
      - { alertname: StreamDetectClusterBedsWaiting, eval_time: 30s, exp_alerts: [] }
      - alertname: StreamDetectClusterBedsWaiting
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamdetect, ward: icu }
            exp_annotations: { summary: "Beds that no node is analysing: 20.", runbook: "docs/runbook.md#streamdetectclusterbedswaiting" }
