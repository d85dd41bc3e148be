package org.locsip.container.restcomm;

import java.util.Objects;
import javax.sip.Dialog;
import javax.sip.Transaction;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipFactory;
import org.mobicents.servlet.sip.core.MobicentsSipServletMessageFactory;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletRequest;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletResponse;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.message.SipFactoryImpl;

/** Makes the dispatcher use {@link IncomingRequest}. Restcomm creates this class by reflection. */
public final class MessageFactory implements MobicentsSipServletMessageFactory {
  private final Partial<IncomingRequest> requests = new Partial<>(IncomingRequest.class);
  private @Nullable SipFactoryImpl factory;

  @Override
  public MobicentsSipServletRequest createSipServletRequest(
      Request request,
      MobicentsSipSession session,
      Transaction transaction,
      Dialog dialog,
      boolean createDialog) {
    return requests.create(request, getMobicentsSipFactory(), transaction);
  }

  @Override
  public MobicentsSipServletResponse createSipServletResponse(
      Response response,
      Transaction transaction,
      MobicentsSipSession session,
      Dialog dialog,
      boolean received,
      boolean retransmission) {
    throw new UnsupportedOperationException("no response reaches the dispatcher");
  }

  @Override
  public SipFactoryImpl getMobicentsSipFactory() {
    return Objects.requireNonNull(factory);
  }

  @Override
  public void setMobicentsSipFactory(MobicentsSipFactory factory) {
    this.factory = (SipFactoryImpl) factory;
  }
}
