import { runMatchJob, type MatchJob } from './match-job';

onmessage = ({ data }: MessageEvent<MatchJob>) => postMessage(runMatchJob(data));
