package dev.pipewright.orchestrator.service;

import dev.pipewright.integrations.OutsideFailureException;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketException;
import java.security.SecureRandom;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Ports on this machine. */
public final class Ports {
    public static final String LOOPBACK = "127.0.0.1";
    /** Below the range from which the system gives ports to outgoing connections, one of which could take ours before we listen. */
    private static final int FIRST = 20_000;

    private static final int COUNT = 12_000;
    private static final AtomicInteger NEXT = new AtomicInteger(new SecureRandom().nextInt(COUNT));

    /** Kept, since a socket that nobody holds is closed. */
    private static final Queue<DatagramSocket> CLAIMS = new ConcurrentLinkedQueue<>();

    private Ports() {}

    /** A free port that no running Pipewright has been given before. */
    public static int anyFree() {
        return IntStream.range(0, COUNT)
                .map(tried -> FIRST + NEXT.getAndIncrement() % COUNT)
                .filter(port -> claim(port) && isFree(LOOPBACK, port))
                .findFirst()
                .orElseThrow(() -> new OutsideFailureException("No port is free on " + LOOPBACK));
    }

    /** Seconds pass until a server listens. So the UDP port of the same number, which is never read, marks it as taken. */
    private static boolean claim(int port) {
        try {
            return CLAIMS.add(new DatagramSocket(port, InetAddress.getLoopbackAddress()));
        } catch (BindException claimed) {
            return false;
        } catch (SocketException udpIsNotAllowed) {
            return true;
        }
    }

    public static boolean isFree(String host, int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(host, port));
            return true;
        } catch (IOException taken) {
            return false;
        }
    }
}
