"""Files in the layouts of ECG machines, each with one lead I of a synthetic patient."""

import struct
import zlib
from base64 import b64encode
from binascii import crc_hqx
from collections.abc import Callable
from io import BytesIO
from typing import Any

import numpy as np
import pydicom
from pydicom import uid

from analysis.signals.arrays import Floats, Indices
from benchmarks.device_files import RATE_HZ

STEP_UV = 5


def counts(mv: Floats) -> Indices:
    return np.rint(mv * 1000 / STEP_UV).astype("<i2")


def _dataset(**fields: Any) -> pydicom.Dataset:
    dataset = pydicom.Dataset()
    dataset.update(fields)
    return dataset


def dicom(
    mv: Floats, syntax: str = uid.ExplicitVRLittleEndian, channel: Any = None, **fields: Any
) -> bytes:
    definition = _dataset(
        ChannelSourceSequence=[_dataset(CodeValue="2:1")],
        ChannelSensitivity=STEP_UV,
        ChannelSensitivityUnitsSequence=[_dataset(CodeValue="uV")],
    )
    definition.update(channel or {})
    group = _dataset(
        NumberOfWaveformChannels=1,
        NumberOfWaveformSamples=len(mv),
        SamplingFrequency=RATE_HZ,
        ChannelDefinitionSequence=[definition],
        WaveformBitsAllocated=16,
        WaveformSampleInterpretation="SS",
        WaveformData=counts(mv)
        .astype("<i2" if uid.UID(syntax).is_little_endian else ">i2")
        .tobytes(),
    )
    group.update(fields)
    dataset = _dataset(
        SOPClassUID=uid.GeneralECGWaveformStorage,
        SOPInstanceUID="1.2.3",
        AcquisitionDateTime="20240309140506",
        PatientID="S-1",
        PatientName="Synthetic^Ann",
        WaveformSequence=[group],
    )
    dataset.file_meta = pydicom.dataset.FileMetaDataset(_dataset(TransferSyntaxUID=syntax))
    pydicom.dcmwrite(file := BytesIO(), dataset, enforce_file_format=True)
    return file.getvalue()


def _checked(content: bytes) -> bytes:
    return struct.pack("<H", crc_hqx(content, 0xFFFF)) + content


def packed(bits: str) -> bytes:
    return np.packbits([bit == "1" for bit in bits]).tobytes()


def scp_data(body: bytes, order: int = 0, bimodal: int = 0) -> bytes:
    head = (1000 * STEP_UV, round(1e6 / RATE_HZ), order, bimodal, len(body))
    return struct.pack("<HHBBH", *head) + body


def scp(mv: Floats, sections: dict[int, bytes] | None = None, flags: int = 0) -> bytes:
    def section(number: int, body: bytes) -> bytes:
        return _checked(struct.pack("<HI8x", number, 16 + len(body)) + body)

    tags = {0: b"Synthetic", 1: b"Ann", 2: b"S-1", 25: b"\xe8\x07\3\x09", 26: b"\x0e\5\6"}
    bodies = {
        1: b"".join(struct.pack("<BH", tag, len(value)) + value for tag, value in tags.items()),
        3: struct.pack("<BBIIB", 1, flags, 1, len(mv), 1),
        6: scp_data(counts(mv).tobytes()),
    } | (sections or {})
    size = 16 + 10 * (len(bodies) + 1)
    pointers, rest = struct.pack("<HII", 0, size, 7), b""
    for number, body in sorted(bodies.items()):
        pointers += struct.pack("<HII", number, 16 + len(body), 7 + size + len(rest))
        rest += section(number, body)
    return _checked(struct.pack("<I", 6 + size + len(rest)) + section(0, pointers) + rest)


def ishne(mv: Floats) -> bytes:
    head = bytearray(522)
    struct.pack_into(
        "<4ih40s40s20s", head, 10, 0, len(mv), 522, 522, 1, b"Ann", b"Synthetic", b"S-1"
    )
    struct.pack_into("<3h6x5h", head, 138, 9, 3, 2024, 14, 5, 6, 1, 5)
    struct.pack_into("<h64xh", head, 206, 1000 * STEP_UV, round(RATE_HZ))
    return b"ISHNE1.0" + _checked(bytes(head[10:])) + counts(mv).tobytes()


def _tags(**fields: object) -> str:
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in fields.items())


def muse(mv: Floats) -> bytes:
    content = counts(mv).tobytes()
    lead = _tags(
        LeadSampleCountTotal=len(mv),
        LeadAmplitudeUnitsPerBit=STEP_UV,
        LeadAmplitudeUnits="MICROVOLTS",
        LeadID="I",
        LeadDataCRC32=zlib.crc32(content),
        WaveFormData=b64encode(content).decode(),
    )
    document = _tags(
        PatientDemographics=_tags(
            PatientID="S-1", PatientLastName="Synthetic", PatientFirstName="Ann"
        ),
        TestDemographics=_tags(AcquisitionDate="03-09-2024", AcquisitionTime="14:05:06"),
        Waveform=_tags(WaveformType="Rhythm", SampleBase=RATE_HZ, LeadData=lead),
    )
    return _tags(RestingECG=document).encode()


def aecg(mv: Floats) -> bytes:
    return f"""<AnnotatedECG xmlns="urn:hl7-org:v3"><effectiveTime value="20240309140506"/>
<trialSubject><id extension="S-1"/><subjectDemographicPerson><name><given>Ann</given>
<family>Synthetic</family></name></subjectDemographicPerson></trialSubject>
<component><series><code code="RHYTHM"/><component><sequenceSet><component><sequence>
<code code="TIME_RELATIVE"/><value><head value="0" unit="s"/>
<increment value="{1000 / RATE_HZ}" unit="ms"/></value></sequence></component><component><sequence>
<code code="MDC_ECG_LEAD_I"/><value><origin value="-1" unit="mV"/>
<scale value="{STEP_UV}" unit="uV"/><digits>{" ".join(map(str, counts(mv + 1)))}</digits></value>
</sequence></component></sequenceSet></component></series></component></AnnotatedECG>""".encode()


def sierra(mv: Floats, method: str = "XLI") -> bytes:
    content = counts(mv).tobytes()
    if method == "XLI":
        second = np.diff(counts(mv), 2)
        words = np.r_[counts(mv)[:2], 64 - second[1:], 64].astype(">i2").tobytes()
        # LZW allows each byte to stand for itself.
        codes = packed("".join(f"{code:010b}" for code in (*words[::2], *words[1::2], 1023)))
        content = struct.pack("<Ihh", len(codes), 1, -second[0]) + codes
    name = _tags(lastname="Synthetic", firstname="Ann")
    return f"""<restingecgdata><dataacquisition date="2024-03-09" time="14:05:06"/>
{_tags(patient=_tags(generalpatientdata=_tags(patientid="S-1", name=name)))}
<parsedwaveforms dataencoding="Base64" compression="{method}" numberofleads="1" leadlabels="I"
durationperchannel="{1000 * len(mv) / RATE_HZ}" samplespersecond="{RATE_HZ}" resolution="{STEP_UV}"
>{b64encode(content).decode()}</parsedwaveforms></restingecgdata>""".encode()


WRITERS: dict[str, Callable[[Floats], bytes]] = {
    "DICOM": dicom,
    "SCP-ECG": scp,
    "aECG": aecg,
    "MUSE": muse,
    "Sierra": sierra,
    "ISHNE": ishne,
}
