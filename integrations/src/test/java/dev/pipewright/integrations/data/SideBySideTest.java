package dev.pipewright.integrations.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class SideBySideTest {
    @Test
    void resultsKeepTheirOrderWhenALaterOneEndsFirst() {
        CompletableFuture<Void> third = new CompletableFuture<Void>().orTimeout(1, TimeUnit.MINUTES);
        List<Integer> doubled = SideBySide.map(List.of(1, 2, 3), number -> {
            if (number == 1) {
                third.join();
            } else if (number == 3) {
                third.complete(null);
            }
            return 2 * number;
        });
        assertThat(doubled).containsExactly(2, 4, 6);
    }

    @Test
    void aFailureOnEitherThreadIsThrownAsItIs() {
        assertThatThrownBy(() -> SideBySide.map(List.of("1", "x", "3", "4"), Integer::parseInt))
                .isInstanceOf(NumberFormatException.class);
    }

    @Test
    void anInterruptReachesTheOtherThreadWhichIsStillWaitedFor() {
        AtomicBoolean ended = new AtomicBoolean();
        SideBySide.run(Thread.currentThread()::interrupt, () -> {
            try {
                Thread.sleep(60_000);
            } catch (InterruptedException e) {
                ended.set(true);
            }
        });
        assertThat(Thread.interrupted()).isTrue();
        assertThat(ended).isTrue();
    }
}
