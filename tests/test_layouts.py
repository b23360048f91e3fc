"""Files as instruments, trackers and archives write them. The values are made up."""

import gzip
import io
import lzma
import threading
import warnings
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
import xlwt

from pwl_nb import read_series

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")]

M = 60
X = (20 + np.random.default_rng(0).normal(size=(M, 4)).cumsum(axis=0)).round(2)
START = datetime(2023, 5, 30, 11, 40)


def read(text, **options):
    return read_series(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def rows(form, step=1.0):
    """A line for each row of X. `form` may use its values a to d, its number k or n, its time t and its timestamp."""
    fields = (dict(zip("abcd", x), k=k, n=k + 1, t=k * step, p=0.9 + k % 7 / 100) for k, x in enumerate(X))
    return "".join(form.format(**one, stamp=START + timedelta(seconds=one["t"])) + "\n" for one in fields)


def beside(settings, body):
    return "".join(f"{left},{row}\n" for left, row in zip(settings + [",,"] * M, body.splitlines()))


# Each is a file, the names of its states, and its step in seconds.
EXPORTS = {
    "title and serial numbers": (
        '"Plot Title: barn"\n"#","Date Time, GMT+01:00","Temp, °C (LGR S/N: 204, SEN S/N: 204)","Lux (LGR S/N: 204)",'
        '"Stopped (LGR S/N: 204)"\n'
        + rows("{n},{stamp:%m/%d/%y %I:%M:%S %p},{a},{b},", 3600)
        + "61,06/01/23 10:47:03 PM,,,Logged\n",
        ("Temp, °C", "Lux"),
        3600,
    ),
    "number sign unquoted": ("#,Date Time,a,b\n" + rows("{n},{stamp},{a},{b}", 60), ("a", "b"), 60),
    "event at a sampling time": (
        "time (s),a,b,event\n" + rows("{t},{a},{b},", 10).replace("\n30,", "\n20,,,door\n23,,,door\n30,"),
        ("a", "b"),
        10,
    ),
    "four rows of heading": (
        '"TOA5","Pond","CR300","77"\n"TIMESTAMP","RECORD","T","Level"\n"TS","RN","degC","m"\n"","","","Smp"\n'
        + rows('"{stamp}",9{k:03},{a},{b}', 600),
        ("T", "Level"),
        600,
    ),
    "serials above units": ("time,a,b\n,20417,20418\ns,V,V\n" + rows("{t},{a},{b}", 2), ("a", "b"), 2),
    "serials below units": ("time,a,b\ns,V,V\nSerial,20417,20418\n" + rows("{t},{a},{b}", 2), ("a", "b"), 2),
    "serials tell probes apart": ("time (s),T,T\n,SN1,SN2\n" + rows("{t},{a},{b}"), ("T SN1", "T SN2"), 1),
    "depths": ("Date,a,b\ndepth (cm),10,20\n" + rows("{stamp},{a},{b}", 60), ("a", "b"), 60),
    "names over two lines": ('"Time\n(s)","A\n# 1","B\n\n% rh"\ns,V,V\n' + rows("{t},{a},{b}"), ("A # 1", "B % rh"), 1),
    "counter of any name": ("time (s),Zähler,a,b\n" + rows("{t},41{k:02},{a},{b}", 5), ("a", "b"), 5),
    "counter that wraps": (
        "time (s),pk,a,b\n" + "".join(f"{k},{(k + 230) % 256},{a},{b}\n" for k, (a, b, *_) in enumerate(X)),
        ("a", "b"),
        1,
    ),
    "event markers": (
        "time (s),a,b,Event marker\n" + "".join(f"{k},{a},{b},{k % 20 // 19}\n" for k, (a, b, *_) in enumerate(X)),
        ("a", "b"),
        1,
    ),
    "a clock for each channel": ("t (s),a,t (s),b\n" + rows("{t},{a},{t},{b}"), ("a", "b"), 1),
    "step and its unit apart": ("Horizontal Units,ms\nSample Interval,4\nA,B\n" + rows("{a},{b}"), ("A", "B"), 4e-3),
    "step under its key": (
        "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-3e-3,5.0e-06\n" + rows("{k},{a},{b},"),
        ("CH1", "CH2"),
        5e-6,
    ),
    "settings beside the data": (
        beside(["Record Length,60,Points", "Sample Interval,2e-3,s", "Source,CH1,"], rows("{t:.3f},{a},", 2e-3)),
        ("c5",),
        2e-3,
    ),
    "rate in a comment": (
        "// Update Rate: 40.0Hz\nPacketCounter\ta\tb\n" + rows("7{k:02}\t{a}\t{b}"),
        ("a", "b"),
        0.025,
    ),
    "rate in JSON": ('# {"dev": {"sampling rate": 250, "gain": 2}}\n' + rows("{a}\t{b}"), ("c1", "c2"), 0.004),
    "rate and no header": ("Sample rate,20\n" + rows("{a},{b}"), ("c1", "c2"), 0.05),
    "rate over one column": ("Sampling frequency: 2 kHz\n" + rows("{a}"), ("c1",), 5e-4),
    "rate with a decimal comma": ("Abtastrate;0,5;Hz\na;b\n" + rows("{a};{b}").replace(".", ","), ("a", "b"), 2),
    "rate with thousands": ("Sample rate: 2,000 Hz\n\na,b\n" + rows("{a},{b}"), ("a", "b"), 5e-4),
    "unit first": ("walk.acq\n5 msec/sample\n2 channels\n\nCH1\tCH2\n" + rows("{a}\t{b}"), ("CH1", "CH2"), 5e-3),
    "interval as a clock": ("Logging interval (hh:mm:ss),00:15:00\nNo.,a,b\n" + rows("{n},{a},{b}"), ("a", "b"), 900),
    "export and camera rates": (
        "Capture Frame Rate,240,Export Frame Rate,120\n\n,Name,hip,hip,toe,toe\n,ID,1,1,2,2\n"
        "Frame,Sub,X,Y,X,Y\n" + rows("{k},0,{a},{b},{c},{d}"),
        ("hip X", "hip Y", "toe X", "toe Y"),
        1 / 120,
    ),
    "settings as a table": (
        "PathFileType\t4\t(X/Y/Z)\nDataRate\tCameraRate\tUnits\n60.00\t60.00\tmm\nFrame#\tX1\tY1\n"
        + rows("{n}\t{a}\t{b}"),
        ("X1", "Y1"),
        1 / 60,
    ),
    "names under their groups": (
        "Frame\tTime (s)\tHeel\t\tToe\t\n\t\tX1\tY1\tX2\tY2\n" + rows("{n}\t{t}\t{a}\t{b}\t{c}\t{d}"),
        ("Heel X1", "Heel Y1", "Toe X2", "Toe Y2"),
        1,
    ),
    "rate below the table": ("a,b\n" + rows("{a},{b}") + "\nSample rate,80\n", ("a", "b"), 1 / 80),
    "unit revealed": ("fs = 4\n\ntime,a,b\n" + rows("{t},{a},{b}", 0.25), ("a", "b"), 0.25),
    "Vicon": (
        "Trajectories\n100\n,,S:HEEL,,S:TOE,,\nFrame,Sub Frame,X,Y,X,Y\n,,mm,mm,mm,mm\n"
        + rows("{n},0,{a},{b},{c},{d}"),
        ("S:HEEL X", "S:HEEL Y", "S:TOE X", "S:TOE Y"),
        0.01,
    ),
    "Vicon, sub frames": (
        "Devices\n1000\n,,Plate,\nFrame,Sub Frame,Fx,Fy\n,,N,N\n"
        + "".join(f"{k // 10 + 1},{k % 10},{a},{b}\n" for k, (a, b, *_) in enumerate(X)),
        ("Fx", "Fy"),
        1e-3,
    ),
    "Qualisys": ("NO_OF_FRAMES\t60\nFREQUENCY\t50\n\nFrame\ta\tb\n" + rows("{n}\t{a}\t{b}"), ("a", "b"), 0.02),
    "ActiGraph": (
        "--- Data File Created By ActiGraph at 30 Hz ---\nEpoch Period (hh:mm:ss) 00:00:00\n-----\nX,Y\n"
        + rows("{a},{b}"),
        ("X", "Y"),
        1 / 30,
    ),
    "Empatica": (
        "1685446800.000000, 1685446800.000000\n32.000000, 32.000000\n" + rows("{a},{b}"),
        ("c1", "c2"),
        1 / 32,
    ),
    "LabChart": (
        "Interval=\t0.01 s\nChannelTitle=\tECG\tBP\nRange=\t10.000 V\t10.000 V\n" + rows("{t:.2f}\t{a}\t{b}", 0.01),
        ("ECG", "BP"),
        0.01,
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_gives_its_measurements_in_seconds(name):
    text, names, step = EXPORTS[name]
    series = read(text)
    assert series.names == names and series.time_unit == "s" and np.array_equal(series.x, X[:, : len(names)])
    assert np.allclose(np.diff(series.t), step, rtol=1e-9, atol=0)


@pytest.mark.parametrize("line", ["Heart rate,72", "Flow rate: 5", "Scan rate: 50 mV/s", "Recording period,24 h"])
def test_other_settings_are_no_step(line):
    series = read(f"{line}\n\na,b\n" + rows("{a},{b}"))
    assert series.t[1] == 1 and series.time_unit is None


def test_a_stated_step_yields_to_real_times_and_to_the_user():
    assert read("Sample rate,100\ntime (min),a\n" + rows("{t},{a}", 3)).t[1] == 3
    assert read("Sample rate,100\nFrame,a\n" + rows("{k},{a}"), step=7).t[1] == 7
    assert read("dt = 0.5\n\na,b\n" + rows("{a},{b}")).time_unit is None
    assert "'Frequency 50 Hz'" in " ".join(read("Frequency,50,Hz\n\na,b\n" + rows("{a},{b}")).notes)
    with pytest.raises(ValueError, match="Line 1 .* line 2 .*step="):
        read("Sample rate,100\nSample interval,5 ms\na,b\n" + rows("{a},{b}"))


def test_clocks_that_differ_are_refused():
    text = "t,a,t,b\n" + rows("{k},{a},{t},{b}", 2)
    with pytest.raises(ValueError, match="'t_1', 't_2' differ in line 3.*time="):
        read(text)
    assert read(text, time="t_2", states="b").t[1] == 2


def test_a_timer_and_a_tally_are_states():
    text = "t,a,timer,counter,steps,cells\n" + "".join(
        f"{k},{X[k, 0]},{k % 25},{k * k},{k * k},{k // 9}\n" for k in range(M)
    )
    assert read(text).names == ("a", "timer", "counter", "steps", "cells")


def test_the_name_as_written_picks_its_column():
    text = EXPORTS["title and serial numbers"][0]
    for name in ("Temp, °C (LGR S/N: 204, SEN S/N: 204)", "temp"):
        assert read(text, states=name).names == ("Temp, °C",)
    assert read(EXPORTS["names under their groups"][0], states="Heel,c4").names == ("Heel X1", "Heel Y1")


@pytest.mark.parametrize("ids", [["#1", "#2", "#3"], ["#1", "b", "c"], ["1", "#2", "3"], ["a", "% CO2", "!c"]])
def test_ids_that_look_like_comments(ids):
    body = "".join(f"{ids[k // 20]},{k % 20},{X[k, 0]}\n" for k in range(M))
    series = read("# made on 3,4\ntrial,t,a\n" + body + "# the end\n")
    assert series.trial[::20].tolist() == ids and np.array_equal(series.x, X[:, :1])


@pytest.mark.parametrize("first", ["", "run,"])
def test_a_row_commented_out_stays_out_and_is_told(first):
    series = read(f"{first}t,a\n{first}0,5\n#{first}1,99\n{first}2,7\n{first}3,6\n")
    assert series.x[:, 0].tolist() == [5, 7, 6] and "commented out, from line 3" in " ".join(series.notes)


@pytest.mark.parametrize("length", [40, 5000])
@pytest.mark.parametrize("mark", [",", "\t", " ", ";"])
def test_a_count_that_passes_999_is_settled_or_refused(length, mark):
    count = 900 + np.arange(length) % 90
    count[7] = 1001
    cells = [f"{n:,}".replace(",", ".") for n in count]
    with pytest.raises(ValueError, match="'1.001'.*decimal="):
        read(f"t{mark}n\n" + "".join(f"{k}{mark}{cell}\n" for k, cell in enumerate(cells)))
    witnessed = read(f"t{mark}n\n" + "".join(f'"{k},5"{mark}{cell}\n' for k, cell in enumerate(cells)))
    assert np.array_equal(witnessed.x[:, 0], count)


def test_three_decimals_beside_a_round_number_are_decimals():
    assert read("t,a\n0,150\n1,91.125\n2,3.375").x[:, 0].tolist() == [150, 91.125, 3.375]


@pytest.mark.parametrize("form", ["{0}Q{1}", "{0}-Q{1}", "Q{1} {0}", "{0},{1}", "{0},Q{1}"])
def test_quarters(form):
    head = "year,quarter" if "," in form else "period"
    series = read(f"{head},a\n" + "".join(f"{form.format(1990 + k // 4, k % 4 + 1)},{X[k, 0]}\n" for k in range(2, M)))
    assert series.time_unit == "quarter" and series.t.tolist() == list(range(M - 2)) and series.names == ("a",)


@pytest.mark.parametrize(
    "form",
    [
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M:%S",
        "%B %d, %Y at %I:%M:%S%p",
        "%a %b %d %H:%M:%S %Y",
        "%Y-%b-%d %H.%M.%S",
    ]
    + ["%d/%b/%Y:%H:%M:%S +0000", "%Y-%m-%d_%H-%M-%S", "%Y%m%dT%H%M%S", "%d %B %y %H:%M:%S", "%d.%m.%Y %H:%M:%S:000"],
)
def test_timestamps_against_the_standard_library(form):
    t = np.r_[0, np.random.default_rng(1).integers(1, 400_000, 500).cumsum()]
    series = read("when\ta\n" + "".join(f"{START + timedelta(seconds=int(s)):{form}}\t{s % 7}\n" for s in t))
    assert np.array_equal(series.t, t) and series.origin.rstrip("Z") == START.isoformat()


@pytest.mark.parametrize("form", ["%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M"])
def test_a_logger_runs_into_the_next_day(form):
    def text(head, hours):
        return f"{head},a\n" + "".join(f"{datetime(2024, 3, 4) + timedelta(hours=h):{form}},{h % 5}\n" for h in hours)

    assert read(text("time", range(60))).t.tolist() == list(range(0, 60 * 3600, 3600))
    office_hours = [h for h in range(60) if 8 < h % 24 < 17]
    with pytest.raises(ValueError, match="dayfirst="):
        read(text("time", office_hours))
    assert read(text("Date (DD/MM/YY)" if form[1] == "d" else "Date (mm/dd/yyyy)", office_hours)).t[-1] == 50 * 3600


def test_columns_known_by_their_unit_or_as_numbering():
    text = "X,Packet number,tag_id,a\nSecond,,,V\n" + "".join(
        f"{k**1.1:.2f},{k * 3 // 2},{k % 2},{X[k, 0]}\n" for k in range(M)
    )
    assert (series := read(text)).names == ("a",) and (series.time_name, series.time_unit) == ("X", "s")
    assert read("X,CH1,Start,Increment,\nSequence,Volt,-1e-3,5e-6,\n" + rows("{k},{a},")).names == ("CH1",)


def test_a_pose_tracker_with_two_animals():
    head = "scorer" + ",net_50" * 6 + "\nindividuals" + ",m1" * 3 + ",m2" * 3 + "\nbodyparts" + ",nose" * 6
    series = read(head + "\ncoords" + ",x,y,likelihood" * 2 + "\n" + rows("{k},{a},{b},{p},{c},{d},{p}"))
    assert series.names == ("m1 x", "m1 y", "m2 x", "m2 y") and np.array_equal(series.x, X)
    assert "'frame'" in repr(series) and "'m2 likelihood' (confidences)" in repr(series).splitlines()[1]


@pytest.mark.parametrize("options", [{}, {"step": 1}])
@pytest.mark.parametrize("head", ["track,frame_idx,nose.x,nose.y,nose.score", "particle,frame,x,y,confidence"])
def test_interleaved_animals_are_trials(head, options):
    series = read(f"{head}\n" + rows("1,{k},{a},{b},{p}\n2,{k},{c},{d},{p}"), **options)
    assert np.array_equal(np.hstack([series.x[trial] for trial in series.trials()]), X) and series.t.max() == M - 1


def test_animals_in_turn_and_frames_that_are_missing():
    assert len(read("animal,x,y\n" + rows("p,{a},{b}\nq,{c},{d}")).trials()) == 2
    assert "'frame' skips ahead in line 4" in " ".join(read("frame,x\n0,1\n1,5\n3,2\n4,3", step=0.1).notes)
    lost = read(
        "track,frame,x,score,kind\n" + rows("p,{k},{a},1,fly\nq,{k},,1,fly").replace("q,0,", "q,0,7"), states="x"
    )
    assert len(lost) == 2 * M


def test_many_files_give_few_notes():
    files = [io.StringIO(f"Sample rate,{rate}\n\na,b\n" + rows("{a},{b}")) for rate in range(10, 40)]
    assert len((series := read_series(files)).notes) == 2 and np.isclose(series.t[-1], (M - 1) / 39)


def test_tracks_in_no_order():
    lines = rows("1,{k},{a},{b}\n2,{k},{c},{d}").splitlines()
    series = read("TRACK_ID,FRAME,X,Y\n" + "\n".join(np.random.default_rng(0).permutation(lines)))
    assert np.array_equal(series.x[series.rows][series.trial[series.rows] == "2"], X[:, 2:])


def test_a_score_is_a_state_where_nothing_is_tracked():
    assert read("t,a,score\n" + rows("{k},{a},{p}")).names == ("a", "score")


def genes(*heads):
    width = heads[-1].count(",")
    return "\n".join([*heads, *(",".join([gene, *map(str, X[:width, j])]) for j, gene in enumerate(["ACE2", "FKH1"]))])


@pytest.mark.parametrize(
    ("heads", "t", "trials", "unit"),
    [
        (["gene,0h_r1,0h_r2,2h_r1,2h_r2,8h_r1,8h_r2"], [0, 0, 2, 2, 8, 8], "ababab", "h"),
        (["gene,wt_0,wt_30min,wt_1h,ko_0,ko_30min,ko_1h"], [0, 30, 60] * 2, "aaabbb", "min"),
        (["gene,rep1_day1,rep1_day3,rep2_day1,rep2_day3"], [1, 3, 1, 3], "aabb", "d"),
        (["gene,T0_A,T0_B,T5_A,T5_B"], [0, 0, 5, 5], "abab", None),
        (["gene,wt_0_1,wt_0_2,wt_15_1,wt_15_2"], [0, 0, 15, 15], "abab", None),
        (["gene,0,0,5,5,20,20"], [0, 0, 5, 5, 20, 20], "ababab", None),
        (["gene,S1_0h,S2_0h,S3_6h,S4_6h"], [0, 0, 6, 6], "abab", "h"),
        (["gene,-10 min,0 min,1h30min,2h"], [-10, 0, 90, 120], "aaaa", "min"),
        (["gene,6hpf,12hpf,2dpf"], [6, 12, 48], "aaa", "h"),
        ([",cdc28_0,cdc28_10,cdc28_20,elu0,elu30"], [0, 10, 20, 0, 30], "aaabb", None),
        ([",wt,,ko,", "gene,0h,4h,0h,4h"], [0, 4, 0, 4], "aabb", "h"),
        (["strain,wt,ko,wt,ko,wt,ko", "gene,0,0,5,5,9,9"], [0, 0, 5, 5, 9, 9], "ababab", None),
        (["sample,s1,s2,s3,s4", "time (h),0,1,3,9"], [0, 1, 3, 9], "aaaa", "h"),
        (["!Sample_title,cold 0 h,cold 2 h,cold 9 h", "ID_REF,GSM7001,GSM7003,GSM7002"], [0, 2, 9], "aaa", "h"),
        (
            ["!title,p,q,r,s", "!ch1,type: wt,type: ko,type: ko,type: wt", "!ch1,time: 0,time: 0,time: 5,time: 5"]
            + ["ID_REF,GSM71001,GSM71002,GSM71003,GSM71004"],
            [0, 0, 5, 5],
            "abba",
            None,
        ),
    ],
)
def test_times_and_trials_across_the_top(heads, t, trials, unit):
    series = read(genes(*heads), transpose=True)
    assert series.names == ("ACE2", "FKH1") and np.array_equal(series.x, X[: len(t), :2])
    assert (series.t.tolist(), series.time_unit) == (t, unit)
    assert pd.factorize(series.trial)[0].tolist() == pd.factorize(np.array(list(trials)))[0].tolist()
    try:
        assert read(genes(*heads)).t.tolist() == t
    except ValueError as error:
        assert "transpose=" in str(error)


@pytest.mark.parametrize(
    "head", ["GSM81001,GSM81004,GSM81009", "S2,S5,S9", "array1,array2,array3", "70113,70118,70119"]
)
def test_identifiers_are_never_time(head):
    series = read(genes(f"gene,{head}"), transpose=True)
    assert series.t.tolist() == [0, 1, 2] and "step=" in " ".join(series.notes)
    with pytest.raises(ValueError, match="transpose="):
        read(genes(f"gene,{head}"))


@pytest.mark.parametrize("name", ["ID", "sample_id", "tagID", "Serial number"])
def test_nor_are_identifiers_down_the_side(name):
    series = read(f"{name},a,b\n" + rows("81{k:02}0,{a},{b}"))
    assert series.t.tolist() == list(range(M)) and series.time_name is None and series.names == ("a", "b")
    assert read(f"{name},X,a\n" + rows("81{k:02}0,{t},{a}", 0.5)).t[1] == 0.5
    assert read(f"{name},a\n" + rows("81{k:02}0,{a}"), time=name).t[1] == 81010


def test_a_current_called_id_is_a_state():
    assert read("t,Id,Iq\n0,5,1\n1,9,4\n2,3,2\n3,7,8\n4,2,5").names == ("Id", "Iq")


def test_genes_behind_row_numbers():
    series = read(",gene,0h,2h,8h\n1,ACE2,5,6,4\n2,FKH1,1,3,2")
    assert series.names == ("ACE2", "FKH1") and series.t.tolist() == [0, 2, 8] and series.x[0].tolist() == [5, 1]


@pytest.mark.parametrize("change", [(",,mm", "\n,,mm"), ("Trajectories\n100", 'sep=,\n"Trajectories"\n"100"')])
def test_an_export_saved_again(change):
    text, names, step = EXPORTS["Vicon"]
    assert (series := read(text.replace(*change))).names == names and np.allclose(np.diff(series.t), step)


def test_replicates_can_be_merged():
    assert np.allclose(read(genes("gene,0,0,5,5"), repeats="mean").x, (X[:4:2, :2] + X[1:4:2, :2]) / 2)


def test_names_of_samples_down_the_side():
    series = read("sample,a,b\n0h_r1,1,5\n0h_r2,2,3\n4h_r1,4,4\n4h_r2,3,9")
    assert series.t.tolist() == [0, 0, 4, 4] and series.trial.tolist() == ["r1", "r2"] * 2


def test_other_containers():
    frame, ods, xls = pd.DataFrame({"time": np.arange(M) / 8, "a": X[:, 0]}), io.BytesIO(), io.BytesIO()
    frame.to_excel(ods, engine="odf", index=False)
    sheet = (book := xlwt.Workbook()).add_sheet("log")
    for (i, j), cell in np.ndenumerate(np.array([list(frame), *frame.to_numpy().tolist()], object)):
        sheet.write(i, j, cell)
    book.save(xls)
    text = frame.to_csv(index=False).encode()
    for data in (ods.getvalue(), xls.getvalue(), gzip.compress(text), lzma.compress(text)):
        assert np.array_equal(np.c_[(series := read(data)).t, series.x], frame)
        with pytest.raises(ValueError, match="damaged"):
            read(data[: len(data) // 3])


def test_a_warning_that_counts_as_an_error_is_not_blamed_on_the_workbook(monkeypatch):
    pd.DataFrame(X).to_excel(book := io.BytesIO())
    monkeypatch.setattr(
        "pwl_nb.reading.encodings._sheet_text", lambda _: warnings.warn("outdated", DeprecationWarning, stacklevel=1)
    )
    with pytest.raises(DeprecationWarning, match="outdated"):
        read(book.getvalue())


def saved(folder, **texts):
    for name, text in texts.items():
        (folder / name).write_text(text)
    return [folder / name for name in texts]


def test_a_file_is_a_trial(tmp_path):
    series = read_series(saved(tmp_path, p="t (s),a,b\n0,1,5\n30,2,5", q="b,t (min),a\n6,1,3\n7,2,4"))
    assert series.trial.tolist() == list("ppqq") and series.t.tolist() == [0, 30, 60, 120]
    assert series.names == ("a", "b") and series.x.tolist() == [[1, 5], [2, 5], [3, 6], [4, 7]]
    assert not any("constant" in note for note in series.notes)
    dated = read_series(saved(tmp_path, p="t,a\n2024-01-02,1\n2024-01-03,2", q="t,a\n2024-01-01,3\n2024-01-02,4"))
    assert (dated.t / 86400).tolist() == [1, 2, 0, 1] and dated.origin == "2024-01-01T00:00:00"
    nested = read_series([tmp_path / "p", tmp_path / "p", io.StringIO("t (s),a\n0,1\n1,2\n0,3\n1,4")])
    assert len(nested.trials()) == 4


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("t (s),b\n0,1\n1,2", "In 'p'.* no column 'b'"),
        ("a\n1\n5\n2", "in s in 'p', and in rows in 'q'"),
        ("t (s),a\n0,1\n1,err\n2,3", "In 'q'.*line 3"),
    ],
)
def test_files_that_do_not_match(tmp_path, other, message):
    with pytest.raises(ValueError, match=message):
        read_series(saved(tmp_path, p="t (s),a\n0,1\n1,2", q=other))


def test_two_lines_say_what_was_read():
    time, columns = repr(read(EXPORTS["four rows of heading"][0])).splitlines()[:2]
    assert "'TIMESTAMP', 0 to 35400 s" in time and columns == "States: T, Level. Left out: 'RECORD' (a counter)."


def test_reading_in_threads_loses_no_warning():
    text = "t,a\n" + "".join(f"{START + timedelta(minutes=k):%d %b %Y %I:%M %p},{k % 9}.5\n" for k in range(3000))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        threads, sent = [threading.Thread(target=lambda: [read(text) for _ in range(5)]) for _ in range(2)], 0
        for thread in threads:
            thread.start()
        while any(thread.is_alive() for thread in threads):
            warnings.warn("mine", stacklevel=1)
            sent += 1
            threads[0].join(0.001)
    assert [str(one.message) for one in caught].count("mine") == sent
