// Where an audio element is, and the means to move it, even before it has its sound.
import type { JSX, RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

interface Playback {
  position: number;
  seek(seconds: number): void;
  toggle(): void;
  /** For the element. */
  wiring: JSX.DOMAttributes<HTMLAudioElement> & { ref: RefObject<HTMLAudioElement> };
}

export function usePlayback(): Playback {
  const ref = useRef<HTMLAudioElement>(null);
  const [position, setPosition] = useState(0);
  const [isPlaying, setPlaying] = useState(false);
  const follow = (): void => setPosition(ref.current?.currentTime ?? 0);

  // `timeupdate` comes only four times a second.
  useEffect(() => {
    if (!isPlaying) return;
    let request = requestAnimationFrame(function eachFrame() {
      follow();
      request = requestAnimationFrame(eachFrame);
    });
    return () => cancelAnimationFrame(request);
  }, [isPlaying]);

  return {
    position,
    seek(seconds) {
      setPosition(seconds);
      if (ref.current?.readyState) ref.current.currentTime = seconds;
    },
    toggle() {
      // A pause interrupts `play`, and the element reports real failures itself.
      if (ref.current?.paused) ref.current.play().catch(() => {});
      else ref.current?.pause();
    },
    wiring: {
      ref,
      onLoadedMetadata({ currentTarget }) {
        if (position) currentTarget.currentTime = position;
      },
      onTimeUpdate: follow,
      onPlay: () => setPlaying(true),
      onPause: () => setPlaying(false),
    },
  };
}
