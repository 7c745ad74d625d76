package dev.pipewright.agents.pitfalls;

/** A field of a date mask, and its spellings in each notation with the usual one first. A bare number has no leading zero. */
public enum MaskField {
    YEAR("YYYY", "yyyy uuuu y", "%Y", "RRRR"),
    ISO_YEAR("IYYY", "", "%G", ""),
    ISO_WEEK("IW", "", "%V", ""),
    SHORT_YEAR("YY", "yy uu", "%y", "RR"),
    QUARTER("Q", "Q", "", ""),
    MONTH("MM", "MM", "%m", ""),
    BARE_MONTH("FMMM", "M", "%-m", ""),
    SHORT_MONTH_NAME("Mon", "MMM", "%b", ""),
    MONTH_NAME("FMMonth Month", "MMMM", "%B", ""),
    DAY("DD", "dd", "%d", "%D %e"),
    BARE_DAY("FMDD", "d", "%-d", ""),
    DAY_OF_YEAR("DDD", "DDD", "%j", ""),
    SHORT_WEEKDAY("Dy", "EEE E", "%a", ""),
    WEEKDAY("FMDay Day", "EEEE", "%A", ""),
    HOUR("HH24", "HH", "%H", "kk %H24"),
    BARE_HOUR("FMHH24", "H", "%-H", ""),
    CLOCK_HOUR("HH12 HH", "hh", "%I", "%h"),
    BARE_CLOCK_HOUR("FMHH12", "h", "%-I", ""),
    MINUTE("MI", "mm", "%M", "%i %MI"),
    SECOND("SS", "ss", "%S", "%s"),
    MILLISECONDS("MS FF3", "SSS", "%g", ""),
    MICROSECONDS("US FF6", "SSSSSS", "%f", "FF"),
    MERIDIEM("AM PM", "a", "%p", ""),
    TEXT("", "", "", "");

    final String legacy;
    final String java;
    final String strftime;

    /** Those that no engine of ours reads as this field. */
    final String stray;

    MaskField(String legacy, String java, String strftime, String stray) {
        this.legacy = legacy;
        this.java = java;
        this.strftime = strftime;
        this.stray = stray;
    }

    boolean isHour() {
        return this == HOUR || this == BARE_HOUR || this == CLOCK_HOUR || this == BARE_CLOCK_HOUR;
    }
}
