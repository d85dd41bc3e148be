package org.locsip.container.restcomm.unsupported;

import java.util.Iterator;
import javax.servlet.http.HttpSession;
import org.mobicents.servlet.sip.core.MobicentsSipFactory;
import org.mobicents.servlet.sip.core.SipManager;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSession;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;

/** HTTP sessions, limits and statistics. */
public abstract class PartialManager implements SipManager {

  @Override
  public void dumpSipApplicationSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void dumpSipSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Object findSession(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public MobicentsSipApplicationSession findSipApplicationSession(HttpSession session) {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getActiveSipApplicationSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getActiveSipSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Iterator<MobicentsSipApplicationSession> getAllSipApplicationSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Iterator<MobicentsSipSession> getAllSipSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getExpiredSipApplicationSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getExpiredSipSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getMaxActiveSipApplicationSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getMaxActiveSipSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public MobicentsSipFactory getMobicentsSipFactory() {
    throw new UnsupportedOperationException();
  }

  @Override
  public double getNumberOfSipApplicationSessionCreationPerSecond() {
    throw new UnsupportedOperationException();
  }

  @Override
  public double getNumberOfSipSessionCreationPerSecond() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getRejectedSipApplicationSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getRejectedSipSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getSipApplicationSessionAverageAliveTime() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getSipApplicationSessionCounter() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getSipApplicationSessionMaxAliveTime() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getSipSessionAverageAliveTime() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getSipSessionCounter() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getSipSessionMaxAliveTime() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void removeAllSessions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setExpiredSipApplicationSessions(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setExpiredSipSessions(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setMaxActiveSipApplicationSessions(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setMaxActiveSipSessions(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setMobicentsSipFactory(MobicentsSipFactory factory) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setRejectedSipApplicationSessions(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setRejectedSipSessions(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipApplicationSessionAverageAliveTime(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipApplicationSessionCounter(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipApplicationSessionMaxAliveTime(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipSessionAverageAliveTime(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipSessionCounter(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipSessionMaxAliveTime(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void updateStats() {
    throw new UnsupportedOperationException();
  }
}
