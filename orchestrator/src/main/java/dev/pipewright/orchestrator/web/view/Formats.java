package dev.pipewright.orchestrator.web.view;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Times and figures as the pages write them. */
public final class Formats {
    private static final DateTimeFormatter DAY =
            DateTimeFormatter.ofPattern("d MMM yyyy", Locale.ENGLISH).withZone(ZoneOffset.UTC);
    private static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("HH:mm:ss 'UTC'", Locale.ENGLISH).withZone(ZoneOffset.UTC);

    private Formats() {}

    public static String time(Instant at) {
        return DAY.format(at) + ", " + CLOCK.format(at);
    }

    /** Without the day, if that is still {@code earlier}'s. */
    public static String timeAfter(Instant earlier, Instant at) {
        return DAY.format(earlier).equals(DAY.format(at)) ? CLOCK.format(at) : time(at);
    }

    public static String ago(Instant at) {
        Duration age = Duration.between(at, Instant.now());
        if (age.toDays() >= 7) {
            return DAY.format(at);
        }
        return age.toMinutes() < 1 ? "just now" : span(age) + " ago";
    }

    static String span(Duration time) {
        if (time.toMinutes() < 1) {
            return time.toSeconds() < 1 ? "under 1 s" : time.toSeconds() + " s";
        }
        if (time.toHours() < 2) {
            return time.toMinutes() + " min";
        }
        return time.toDays() < 2 ? time.toHours() + " h" : time.toDays() + " days";
    }

    static String number(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    /** Rounding never makes a few into none, or most into all. */
    static String percent(double share) {
        long rounded = Math.round(100 * share);
        if (rounded == 0 && share > 0) {
            return "<1%";
        }
        return rounded == 100 && share < 1 ? ">99%" : rounded + "%";
    }

    /** "missing_column" is "Missing column". */
    public static String label(String name) {
        return name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1).replace('_', ' ');
    }

    /** Empty for anything but a web address, since a forge supplied it. */
    public static String link(@Nullable String url) {
        return url != null && url.matches("https?://\\S+") ? url : "";
    }
}
