package org.locsip.container.restcomm;

import org.jspecify.annotations.Nullable;
import org.locsip.container.restcomm.unsupported.PartialManager;
import org.mobicents.servlet.sip.core.MobicentsSipFactory;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSession;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSessionKey;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.core.session.MobicentsSipSessionKey;
import org.mobicents.servlet.sip.core.session.SipApplicationSessionKey;
import org.mobicents.servlet.sip.core.session.SipSessionKey;
import org.mobicents.servlet.sip.core.session.SipStandardManagerDelegate;
import org.mobicents.servlet.sip.message.SipFactoryImpl;

/** The sessions of the requests that are being served. */
final class Sessions extends PartialManager {
  private final SipStandardManagerDelegate restcomm = new SipStandardManagerDelegate();

  void belongTo(Application application) {
    restcomm.setContainer(application);
    restcomm.setSipFactoryImpl(
        (SipFactoryImpl) application.getSipApplicationDispatcher().getSipFactory());
  }

  int size() {
    return Math.max(
        restcomm.getNumberOfSipSessions(), restcomm.getNumberOfSipApplicationSessions());
  }

  @Override
  public @Nullable MobicentsSipApplicationSession getSipApplicationSession(
      MobicentsSipApplicationSessionKey key, boolean create) {
    return restcomm.getSipApplicationSession((SipApplicationSessionKey) key, create);
  }

  @Override
  public @Nullable MobicentsSipSession getSipSession(
      MobicentsSipSessionKey key,
      boolean create,
      MobicentsSipFactory factory,
      MobicentsSipApplicationSession application) {
    return restcomm.getSipSession(
        (SipSessionKey) key, create, (SipFactoryImpl) factory, application);
  }

  @Override
  public @Nullable MobicentsSipSession removeSipSession(MobicentsSipSessionKey key) {
    return restcomm.removeSipSession(key);
  }

  @Override
  public @Nullable MobicentsSipApplicationSession removeSipApplicationSession(
      MobicentsSipApplicationSessionKey key) {
    return restcomm.removeSipApplicationSession(key);
  }
}
