package dev.pipewright.agents.knownissues;

import dev.pipewright.events.Signal;
import dev.pipewright.events.errors.Reading;
import dev.pipewright.events.errors.SignalReader;
import dev.pipewright.integrations.text.RowValues;

/** What a signal claims, before any replay. */
public final class Reports {
    private Reports() {}

    /** The reading's line has its row values marked. */
    public static Reading read(Signal signal) {
        Reading reading = SignalReader.read(signal);
        return new Reading(reading.category(), reading.column(), reading.relation(), marked(signal, reading.line()));
    }

    private static String marked(Signal signal, String line) {
        if (signal instanceof Signal.QualityAlerted alert && line.startsWith(alert.check() + ": ")) {
            return alert.check() + ": "
                    + RowValues.markIn(line.substring(alert.check().length() + 2));
        }
        // DDL and a person's reason for asking quote no rows.
        return signal instanceof Signal.PipelineFailed || signal instanceof Signal.QualityAlerted
                ? RowValues.markIn(line)
                : line;
    }
}
