"""Waits for a seizure alarm, prints it and acknowledges it.

Generate the client first, from the repository's root:

    python3 -m grpc_tools.protoc -I proto --python_out=OUT --grpc_python_out=OUT proto/streamdetect/v1/*.proto
    PYTHONPATH=OUT python3 docs/examples/acknowledge.py 127.0.0.1:8711
"""

import getpass
import sys

import grpc
from streamdetect.v1 import alarms_pb2, alarms_pb2_grpc


def wait_for_seizure(service):
    for event in service.WatchAlarms(alarms_pb2.WatchAlarmsRequest(omit_spikes=True)):
        alarm = event.alarm
        if alarm.kind == alarms_pb2.ALARM_KIND_SEIZURE and not alarm.HasField("acknowledgement"):
            return alarm
    sys.exit("The daemon ended the call.")


def main(address="127.0.0.1:8711"):
    with grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)]) as channel:
        service = alarms_pb2_grpc.AlarmServiceStub(channel)
        alarm = wait_for_seizure(service)
        # The bed's name comes from the network; !r keeps it from driving the terminal.
        print(f"Seizure {alarm.id} on {alarm.bed!r} from {alarm.seizure.onset_seconds:.1f} s", flush=True)

        request = alarms_pb2.AcknowledgeAlarmRequest(alarm_id=alarm.id, user=getpass.getuser())
        reply = service.AcknowledgeAlarm(request, timeout=30)
        print(f"Acknowledged by {reply.alarm.acknowledgement.user!r}")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:2])
    except grpc.RpcError as fault:
        sys.exit(f"The call failed: {fault.details()}")
