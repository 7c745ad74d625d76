package dev.pipewright.orchestrator.scheduling;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TurnsTest {
    @Test
    void workOnOneKeyNeverOverlapsAndLeavesNothingBehind() throws InterruptedException {
        Turns turns = new Turns();
        AtomicInteger counted = new AtomicInteger();
        Runnable countUnsafely = () -> IntStream.range(0, 200)
                .forEach(step -> turns.take("incident", () -> {
                    int before = counted.get();
                    LockSupport.parkNanos(10_000);
                    return counted.getAndSet(before + 1);
                }));
        List<Thread> threads =
                Stream.generate(() -> new Thread(countUnsafely)).limit(4).toList();

        threads.forEach(Thread::start);
        for (Thread thread : threads) {
            thread.join();
        }

        assertThat(counted).hasValue(800);
        assertThat(turns.isEmpty()).isTrue();
    }
}
