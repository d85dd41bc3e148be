package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.embedded.EmbeddedChannel;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.loadcontrol.OverloadThresholds;

class InboundQueueTest {
  @ParameterizedTest
  @CsvSource({"SIP/2.0 200 OK, false", "PUBLISH sip:alice@example.com SIP/2.0, true"})
  void onlyRequestsCountTowardsItsLength(String startLine, boolean full) {
    OverloadControl overload = new OverloadControl(0);
    InboundQueue backlog = new InboundQueue(null, null, overload, new AtomicLong());
    EmbeddedChannel channel = new EmbeddedChannel(backlog);
    for (int i = 0; i < 300; i++) {
      channel
          .pipeline()
          .fireChannelRead(new InboundMessage(MessageHead.read(startLine), new byte[0], null, 0));
    }
    overload.loopRefuses(OverloadThresholds.LOOP_MAX_QUEUE, 0, 0);
    assertThat(backlog.refusesOnArrival(0)).isEqualTo(full);
  }
}
