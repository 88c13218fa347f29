// Who is looking.
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Api } from '../api/client';
import type { Token } from '../api/types';
import { Shared } from './shared';

export interface Session {
  api: Api;
  /** Absent for whoever came by a share link. */
  me?: Token;
}

export const SessionContext = createContext<Session | undefined>(undefined);
export const useSession = () => useContext(SessionContext)!;

const KEY = 'jstrace.token';

export const token = new Shared(storedToken());
// Signing out in one tab signs out all.
addEventListener('storage', () => token.set(storedToken()));

export function keepToken(secret: string | null): void {
  try {
    if (secret) localStorage.setItem(KEY, secret);
    else localStorage.removeItem(KEY);
  } catch {
    // Where storage is blocked, the token lasts as long as the page.
  }
  token.set(secret);
}

function storedToken(): string | null {
  try {
    return localStorage.getItem(KEY);
  } catch {
    return null;
  }
}
