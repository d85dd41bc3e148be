package org.locsip.container.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageHeadTest {
  @ParameterizedTest
  @CsvSource({
    "PUBLISH sip:a@b SIP/2.0, true",
    "SUBSCRIBE sip:a@b SIP/2.0, true",
    "NOTIFY sip:a@b SIP/2.0, false",
    "SIP/2.0 200 OK, false",
    "SUB, false"
  })
  void publishAndSubscribeAreRecognizedUnparsed(String line, boolean may) {
    ByteBuf bytes = Unpooled.copiedBuffer("\r\n" + line, UTF_8).skipBytes(2);
    assertThat(MessageHead.isPublishOrSubscribe(bytes)).isEqualTo(may);
    assertThat(MessageHead.read(bytes, bytes.readableBytes()).startLine()).isEqualTo(line);
  }
}
