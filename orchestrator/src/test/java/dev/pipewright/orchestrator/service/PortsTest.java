package dev.pipewright.orchestrator.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import org.junit.jupiter.api.Test;

class PortsTest {
    @Test
    void aPortCanBeListenedOnButNotClaimedAgain() {
        int port = Ports.anyFree();

        assertThat(Ports.isFree(Ports.LOOPBACK, port)).isTrue();
        assertThatThrownBy(() -> new DatagramSocket(port, InetAddress.getLoopbackAddress()).close())
                .isInstanceOf(BindException.class);
    }
}
