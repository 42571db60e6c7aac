import means from '../query2-means.js';
import { inMemory } from './in-memory.js';

export default inMemory(means, ['zone', 'year', 'month', 'carbon_intensity', 'cfe']);
