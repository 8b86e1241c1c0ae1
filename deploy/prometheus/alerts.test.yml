# promtool test rules deploy/prometheus/alerts.test.yml
# In each case all is well at minute 10, and the alert fires at minute 25.
rule_files: [alerts.yml]

tests:
  - interval: 1m
    input_series:
      - {series: 'relief_planning_stalled{operation="flood"}', values: 0x10 1x20}
    alert_rule_test:
      - {alertname: PlanningStalled, eval_time: 10m, exp_alerts: []}
      - alertname: PlanningStalled
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, operation: flood}
            exp_annotations:
              summary: No new plan can be made for flood.
              action: Its /readyz gives the cause. The last schedule stays in force, so tell the coordinator.

  - interval: 1m
    input_series:
      - {series: 'relief_plan_due_seconds{operation="flood"}', values: 5x10 200x20}
    alert_rule_test:
      - {alertname: ScheduleLate, eval_time: 10m, exp_alerts: []}
      - alertname: ScheduleLate
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, operation: flood}
            exp_annotations:
              summary: A plan for flood is over two minutes late.
              action: Read the planner's log for a failed search. If there is none, lower --seconds or give it more cores.

  - interval: 1m
    input_series:
      - {series: 'relief_operation_served{operation="flood"}', values: 1x10 0x20}
    alert_rule_test:
      - {alertname: OperationUnplanned, eval_time: 10m, exp_alerts: []}
      - alertname: OperationUnplanned
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, operation: flood}
            exp_annotations:
              summary: No worker plans flood.
              action: Start a worker with this scenario, and see that it reaches Kafka.

  - interval: 1m
    input_series:
      - {series: 'up{instance="a", job="relief-planner"}', values: 1x10 0x20}
    alert_rule_test:
      - {alertname: PlannerDown, eval_time: 10m, exp_alerts: []}
      - alertname: PlannerDown
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, job: relief-planner}
            exp_annotations:
              summary: a does not answer.
              action: Start it again. It carries on from its log.

  - interval: 1m
    input_series:
      - {series: 'relief_broker_connected{instance="a", job="relief-planner"}', values: 1x10 0x20}
    alert_rule_test:
      - {alertname: BrokerLost, eval_time: 10m, exp_alerts: []}
      - alertname: BrokerLost
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, job: relief-planner}
            exp_annotations:
              summary: a has lost the MQTT broker.
              action: Its /readyz gives the cause. Start the broker, or mend the credentials.

  - interval: 1m
    input_series:
      - {series: 'relief_kafka_connected{instance="a", job="relief-planner"}', values: 1x10 0x20}
    alert_rule_test:
      - {alertname: KafkaLost, eval_time: 10m, exp_alerts: []}
      - alertname: KafkaLost
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, job: relief-planner}
            exp_annotations:
              summary: a has lost Kafka.
              action: Its /readyz gives the cause. Reports wait at the MQTT broker meanwhile.

  - interval: 1m
    input_series:
      - {series: 'relief_kafka_lag_records{operation="flood"}', values: 500x10 600+100x20}
      - {series: 'relief_inbox_messages{operation="flood"}', values: 0x31}
    alert_rule_test:
      - {alertname: LagGrowing, eval_time: 10m, exp_alerts: []}
      - alertname: LagGrowing
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, operation: flood}
            exp_annotations:
              summary: Reports for flood come faster than they are folded.
              action: Have gateways send arrays of readings, or add a bridge or a worker.

  - interval: 1m
    input_series:
      - {series: 'relief_reports_total{operation="flood", outcome="rejected"}', values: 0+1x20 100+100x9}
    alert_rule_test:
      - {alertname: RejectionsJump, eval_time: 10m, exp_alerts: []}
      - alertname: RejectionsJump
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, operation: flood}
            exp_annotations:
              summary: Many more reports than usual are rejected in flood.
              action: The console lists the senders and the reasons. Tell the sender, or mend the gateway's mapping.

  - interval: 1m
    input_series:
      - {series: 'relief_unreachable_regions{operation="flood"}', values: 0x10 1x20}
    alert_rule_test:
      - {alertname: RegionUnreachable, eval_time: 10m, exp_alerts: []}
      - alertname: RegionUnreachable
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, operation: flood}
            exp_annotations:
              summary: A region of flood is in need and cut off.
              action: Find it on the console. Have a road cleared and reopen it, or supply it by other means.

  - interval: 1m
    input_series:
      - {series: 'relief_overdue_vehicles{operation="flood"}', values: 0x10 2x20}
    alert_rule_test:
      - {alertname: VehicleOverdue, eval_time: 10m, exp_alerts: []}
      - alertname: VehicleOverdue
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, operation: flood}
            exp_annotations:
              summary: A vehicle of flood should have been heard from.
              action: Call the driver. If the trip is lost, take the vehicle out on the console, and its load is planned again.

  - interval: 1m
    input_series:
      - {series: 'relief_stock_kg{operation="flood", depot="D"}', values: 900x10 100x20}
      - {series: 'relief_outstanding_kg{operation="flood"}', values: 1000x31}
      - {series: 'relief_on_the_road_kg{operation="flood"}', values: 200x31}
    alert_rule_test:
      - {alertname: StockLow, eval_time: 10m, exp_alerts: []}
      - alertname: StockLow
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, operation: flood}
            exp_annotations:
              summary: The depots of flood hold less than is still to be sent.
              action: Order supplies, and report them when they are received.
