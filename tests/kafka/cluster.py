"""librdkafka's mock cluster on loopback, with producers. Each line of input is a call in JSON, and gets a line back."""

import base64
import ctypes
import json
import sys

import confluent_kafka
from confluent_kafka import Consumer, Producer, TopicPartition

# The Python package does not wrap the mock's controls, so they are called in the library that it has loaded.
library = ctypes.CDLL(confluent_kafka.cimpl.__file__)
for name in ("rd_kafka_new", "rd_kafka_mock_cluster_new"):
    getattr(library, name).restype = ctypes.c_void_p
library.rd_kafka_mock_cluster_bootstraps.restype = ctypes.c_char_p
handle = ctypes.c_void_p(library.rd_kafka_new(0, None, ctypes.create_string_buffer(512), ctypes.c_size_t(512)))
cluster = ctypes.c_void_p(library.rd_kafka_mock_cluster_new(handle, int(sys.argv[1])))
BROKERS = library.rd_kafka_mock_cluster_bootstraps(cluster).decode()


def brokers():
    return BROKERS.split(",")


def mock(name, *args):
    values = [arg.encode() if isinstance(arg, str) else ctypes.c_int64(arg) for arg in args]
    getattr(library, f"rd_kafka_mock_{name}")(cluster, *values)


def as_bytes(value):
    return base64.b64decode(value["base64"]) if isinstance(value, dict) else value


def produce(topic, messages, settings):
    faults = []
    producer = Producer({"bootstrap.servers": BROKERS, "linger.ms": 100, **settings})
    producer.list_topics(topic, timeout=60)
    for message in messages:
        producer.produce(
            topic,
            value=as_bytes(message.get("value")),
            key=as_bytes(message.get("key")),
            headers=[(name, as_bytes(value)) for name, value in message.get("headers", [])],
            partition=message.get("partition", 0),
            timestamp=message.get("timestamp", 0),
            on_delivery=lambda fault, _: fault and faults.append(fault),
        )
    assert producer.flush(60) == 0 and not faults, faults


def produce_snappy_stream(topic, values):
    """kafka-python frames snappy as Java's producer does, which librdkafka does not."""
    from kafka import KafkaProducer

    # It cannot read the mock's answer to a newer version.
    settings = {"api_version": (2, 3), "enable_idempotence": False}
    producer = KafkaProducer(bootstrap_servers=brokers(), compression_type="snappy", **settings)
    for value in values:
        producer.send(topic, value.encode(), partition=0).get(60)
    producer.close()


def committed(group, topic, partitions):
    consumer = Consumer({"bootstrap.servers": BROKERS, "group.id": group, "enable.auto.commit": False})
    found = consumer.committed([TopicPartition(topic, partition) for partition in range(partitions)], timeout=60)
    consumer.close()
    return [max(0, each.offset) for each in found]


mock("group_initial_rebalance_delay_ms", 0)
for line in sys.stdin:
    name, *args = json.loads(line)
    print(json.dumps(globals()[name](*args)), flush=True)
