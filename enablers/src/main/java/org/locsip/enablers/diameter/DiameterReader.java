package org.locsip.enablers.diameter;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import org.jdiameter.api.Avp;
import org.jdiameter.api.AvpDataException;
import org.jdiameter.api.Message;
import org.jdiameter.api.ResultCode;
import org.jdiameter.client.api.IMessage;

/** Reads a peer's messages, and refuses those that jDiameter would mishandle. */
final class DiameterReader {
  private static final int HEADER_BYTES = 20;
  private static final int MAX_MESSAGE_BYTES = 65_536;

  private DiameterReader() {}

  /** jDiameter's parser loops for ever on a message or a group whose padding is missing. */
  static IMessage next(DataInputStream in) throws IOException {
    int first = in.readInt();
    int length = first & 0xff_ffff;
    if (first >>> 24 != 1
        || length < HEADER_BYTES
        || length > MAX_MESSAGE_BYTES
        || length % 4 != 0) {
      throw new ProtocolException("what it sends is not Diameter, or is over 64 KiB");
    }
    byte[] bytes = ByteBuffer.allocate(length).putInt(first).array();
    in.readFully(bytes, Integer.BYTES, length - Integer.BYTES);
    try {
      IMessage message = PeerSocket.PARSER.createMessage(bytes);
      for (Avp avp : message.getAvps()) {
        boolean unpacked =
            avp.getCode() == Avp.EXPERIMENTAL_RESULT
                || avp.getCode() == Avp.VENDOR_SPECIFIC_APPLICATION_ID;
        if (unpacked && avp.getRaw().length % 4 != 0) {
          throw new AvpDataException("a group without padding");
        }
      }
      if (message.getCommandCode() == Message.CAPABILITIES_EXCHANGE_ANSWER) {
        requireSuccess(message);
      }
      return message;
    } catch (AvpDataException e) {
      throw new ProtocolException("it sends malformed AVPs");
    }
  }

  /** jDiameter treats an answer without a result as success, and gives no reason for a failure. */
  private static void requireSuccess(IMessage capabilities) throws ProtocolException {
    long result = new Avps(capabilities.getAvps()).findResult().orElse(0L);
    if (result != ResultCode.SUCCESS) {
      throw new ProtocolException("it refuses the capabilities exchange with result " + result);
    }
  }
}
