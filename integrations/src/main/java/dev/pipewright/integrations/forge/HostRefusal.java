package dev.pipewright.integrations.forge;

import dev.pipewright.integrations.OutsideFailureException;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;

/** The host understood a call and did not carry it out. */
public class HostRefusal extends OutsideFailureException {
    private static final long serialVersionUID = 1L;

    private final int status;

    public HostRefusal(int status, String message) {
        super(message);
        this.status = status;
    }

    public int status() {
        return status;
    }

    /** Whether the host's words contain these, in any case. */
    public boolean says(String words) {
        return String.valueOf(getMessage()).toLowerCase(Locale.ROOT).contains(words);
    }

    /** Empty where the host answers that there is no such thing. */
    public static <T> Optional<T> unlessMissing(Supplier<T> call) {
        try {
            return Optional.of(call.get());
        } catch (HostRefusal refusal) {
            if (refusal.status != 404) {
                throw refusal;
            }
            return Optional.empty();
        }
    }
}
