import yearly from '../query1-yearly.js';
import { inMemory } from './in-memory.js';

export default inMemory(yearly, ['zone', 'country', 'year', 'carbon_intensity', 'cfe']);
